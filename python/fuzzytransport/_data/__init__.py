"""One description of a problem and one of a plan: `RouteTable` and `Plan`."""
