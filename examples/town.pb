META
key;value
description;A made-up town
num_projects;5
num_votes;10
budget;100000
currency;EUR
vote_type;approval
PROJECTS
project_id;name;cost;selected
1;Swimming pool;70000;1
2;Market square;30000;1
3;Playground;20000;0
4;Bike path;25000;0
5;Street trees;10000;0
VOTES
voter_id;vote
1;1,2
2;1,2
3;1,2
4;1,2,5
5;1,2
6;1
7;2,3,4
8;3,4
9;3,5
10;3,4,5
