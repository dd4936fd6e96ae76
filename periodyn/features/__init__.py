"""Each feature between the user and the runtime: what its commands, its verb and its functions share."""
