name: Co-culture proteomics
description: What changed in each strain of a co-culture, from label-free intensities.
create_dir: false
