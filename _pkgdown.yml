template:
  bootstrap: 5

articles:
  - title: Workflows
    navbar: ~
    contents: [reports, lfq, sec, turnover, mpc]
  - title: Reference
    navbar: Reference
    contents: [inputs, design, spectra, cluster, benchmarks]

reference:
  - title: Start here
    desc: Find a function by its task, or run a whole workflow from your files in one call.
    contents:
      - function_map
      - render_report
      - design_template

  - title: What changed in each strain of a co-culture?
  - subtitle: The main chain
    contents:
      - read_proteins
      - assign_species
      - lfq_ratio
      - lfq_test
  - subtitle: Checks and further steps
    contents:
      - quantify_unshared
      - lfq_quality
      - lfq_clusters
      - lfq_composition
      - lfq_cell_model
      - shared_peptides
      - proteome_profile
      - compare_searches
      - write_lfq_analyst
      - as_lfq_analyst

  - title: Which proteins form complexes, and what happens to them?
  - subtitle: The main chain
    contents:
      - read_proteins
      - sec_quality
      - sec_complexes
      - elution_change
      - summary.elution_change
  - subtitle: The published chain
    contents:
      - sec_candidates
      - pairwise_pearson
      - betweenness_change
  - subtitle: Profiles
    contents:
      - sec_runs
      - sec_calibrate
      - sec_align
      - sec_agreement
      - sec_peaks
      - sec_abundance
      - plot_elution
      - plot.sec_complexes
      - sec_plots
  - subtitle: Pairs and known complexes
    contents:
      - sec_network
      - summary.sec_pairs
      - plot.sec_pairs
      - sec_known
      - read_complexes
      - sec_validate
      - sec_overlap_test
      - sec_cutoffs
      - sec_complex_test
  - subtitle: Networks
    contents:
      - network_topology
      - network_modules
      - edge_change
      - rewiring_test
      - rewiring_control
      - rewiring_reversal
      - network_plots
      - write_network

  - title: How fast is each protein made and degraded?
  - subtitle: The main chain
    contents:
      - read_isotopologues
      - labelled_fraction
      - kd_ks
      - kd_test
  - subtitle: From spectra
    contents:
      - read_identifications
      - extract_isotopologues
      - plot.isotopologues
  - subtitle: Checks and further steps
    contents:
      - label_enrichment
      - protein_labelling
      - isotope_envelope
      - turnover_summaries
      - turnover_plots

  - title: Which treatments act alike?
  - subtitle: The main chain
    contents:
      - read_features
      - mpc_ms1
      - summary.mpc_ms1
      - write_inclusion_list
  - subtitle: Further steps
    contents:
      - find_features
      - mpc_settings
      - plot.mpc_ms1
      - as.data.frame.mpc_ms1
      - mpc_compare
      - mpc_tree

  - title: Opening files and describing the experiment
    contents:
      - read_design
      - experiment_design
      - input_formats
      - how_read
      - quant_table
      - add_annotation
      - read_fasta
      - read_sheet
      - proteoshift_example

  - title: Taking results further
    contents:
      - term_enrichment
      - as_top_table
      - as_elist
      - report_tools
      - parallel_arguments
      - proteoshift-package
