"""The words for what a protocol names: group by time, events, and the analysis that stands beside them."""
