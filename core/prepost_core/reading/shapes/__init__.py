"""Files that are not one table with a row for each person or visit, and the steps that make them one."""
