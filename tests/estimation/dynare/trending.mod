// Two unit roots, of which the data see one, and a linear trend in the observations.
var output spending level cycle unseen;
varexo e_level e_cycle e_spending;
parameters persist loading drift;
persist = 0.6; loading = 0.8; drift = 0.3;

model(linear);
level = level(-1) + e_level;
cycle = persist*cycle(-1) + e_cycle;
output = level + cycle;
spending = loading*level + 0.3*cycle(-1) + e_spending;
unseen = unseen(-1) + cycle;
end;

shocks;
var e_level; stderr 0.5;
var e_cycle; stderr 0.7;
var e_spending; stderr 0.3;
end;

varobs output spending;

observation_trends;
output (drift);
spending (drift*loading);
end;

estimated_params;
persist, 0.5, -0.95, 0.95;
loading, 0.7;
drift, 0.2;
stderr e_level, 0.4;
stderr e_cycle, 0.6;
end;
