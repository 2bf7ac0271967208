template:
  bootstrap: 5

articles:
  - title: Workflows
    navbar: ~
    contents: [lfq, sec, turnover, mpc]
  - title: Reference
    navbar: Reference
    contents: [inputs, benchmarks]

reference:
  - title: Files and tables
    contents:
      - starts_with("read_")
      - add_annotation
      - quant_table
      - as_elist
      - proteoshift_example
  - title: Co-cultures
    desc: What changed in each strain?
    contents:
      - assign_species
      - starts_with("lfq_")
      - write_lfq_analyst
      - as_lfq_analyst
      - proteome_profile
      - shared_peptides
      - quantify_unshared
      - compare_searches
  - title: SEC-MS
    desc: Who is in a complex, and who gets rewired?
  - subtitle: Profiles and pairs
    contents:
      - starts_with("sec_")
      - pairwise_pearson
      - summary.sec_pairs
      - elution_change
      - abundance_change
      - plot_elution
  - subtitle: Networks
    contents:
      - betweenness_change
      - edge_change
      - starts_with("rewiring_")
      - starts_with("network_")
      - write_network
      - as_igraph
  - title: Turnover
    desc: How fast is each protein made and degraded?
    contents:
      - labelled_fraction
      - label_enrichment
      - isotope_envelope
      - protein_labelling
      - starts_with("kd_")
      - starts_with("turnover_")
  - title: MS1 screens
    desc: Which treatments act alike?
    contents:
      - matches("mpc_")
      - write_inclusion_list
  - title: For every workflow
    contents:
      - render_report
      - report_tools
      - term_enrichment
      - parallel_arguments
      - proteoshift-package
