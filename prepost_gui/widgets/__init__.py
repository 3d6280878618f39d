"""Labels, controls, prompts and colours that every screen shares."""
