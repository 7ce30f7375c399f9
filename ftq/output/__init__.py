"""Results to tables, JSON, CSV and pictures. No arithmetic."""
