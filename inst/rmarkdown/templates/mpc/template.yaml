name: "MS1 screen: which treatments act alike"
description: Groups the treatments of a screen, tests their effects and ranks samples for a deep run.
create_dir: false
