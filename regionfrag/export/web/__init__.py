"""The web map. `writing` is the way in, and the page's scripts are `templates/map_*.js`."""
