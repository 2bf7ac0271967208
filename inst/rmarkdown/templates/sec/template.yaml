name: "proteoshift: complexes and rewiring from SEC-MS"
description: From size-exclusion profiles to complexes, a network for each condition, and rewired proteins.
create_dir: false
