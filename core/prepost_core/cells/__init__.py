"""A column -> numbers or categories, with its missing codes and doubts."""
