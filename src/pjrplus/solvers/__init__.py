"""Flow and submodular minimisation. Nothing here knows of files, rules or studies."""
