"""ftq's own YAML format."""
