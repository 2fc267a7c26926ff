"""From a solution to tables, an audit and reasons."""
