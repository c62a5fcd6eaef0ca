"""What other verbs say about a verb: by spelling, by use and by meaning."""
