"""Who may send a request: host names, other sites, sessions and wrong passwords."""
