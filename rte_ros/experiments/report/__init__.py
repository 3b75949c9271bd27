"""An experiment's statistics, tables and page. It may import its parent and below."""
