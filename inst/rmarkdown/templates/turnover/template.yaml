name: Protein turnover
description: How fast each protein is made and degraded, from partially labelled envelopes.
create_dir: false
