"""The .pooldesk file: one versioned JSON document that holds a whole run."""
