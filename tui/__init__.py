"""All that a person sees: the app, the reports and the command line."""
