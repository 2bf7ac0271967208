#' Which function do I need?
#'
#' Every function of the package, by the task that it serves. Each workflow starts with its main
#' chain, which is all that most studies need. To run a whole chain from your files in one call, use
#' [render_report()]. Most results also have `summary()` and `plot()`.
#'
#' @section What changed in each strain of a co-culture?:
#' The main chain is [read_proteins()], [assign_species()], [lfq_ratio()] and [lfq_test()].
#' `vignette("lfq")` walks through it.
#'
#' | To | Use |
#' |---|---|
#' | start from peptides in place of proteins | [read_features()], [quantify_unshared()] |
#' | see what normalising did to the samples | [lfq_quality()] |
#' | draw a heat map of the changed proteins | [lfq_clusters()] |
#' | measure each species' share of a sample | [lfq_composition()] |
#' | turn those shares into shares of cells | [lfq_cell_model()] |
#' | check that the species can be told apart | [shared_peptides()], [proteome_profile()] |
#' | compare one merged search with separate ones | [compare_searches()] |
#' | go on in LFQ-Analyst, or use its layout | [write_lfq_analyst()], [as_lfq_analyst()] |
#'
#' @section Which proteins form complexes, and what happens to them?:
#' The main chain is [read_proteins()], [sec_quality()], [sec_complexes()] and [elution_change()].
#' The published chain is [sec_candidates()], [pairwise_pearson()] and [betweenness_change()].
#' `vignette("sec")` walks through both.
#'
#' | To | Use |
#' |---|---|
#' | turn size standards into masses | [sec_calibrate()] |
#' | line up runs that are shifted | [sec_align()] |
#' | see how well replicates agree | [sec_agreement()] |
#' | draw a protein's profiles | [plot_elution()] |
#' | list its peaks, and how much of it is assembled | [sec_peaks()] |
#' | see whether its amount changed | [sec_abundance()], [abundance_change()] |
#' | score all pairs of proteins | [sec_network()] |
#' | open a list of known complexes, such as CORUM | [read_complexes()] |
#' | learn how many of those pairs are true | [sec_validate()], [sec_overlap_test()] |
#' | choose a cut from known pairs | [sec_cutoffs()] |
#' | ask which known complexes are intact | [sec_complex_test()] |
#' | describe a network, or find its dense parts | [network_topology()], [network_modules()] |
#' | list the pairs that were gained and lost | [edge_change()] |
#' | test rewiring against replicates or chance | [rewiring_test()], [rewiring_control()] |
#' | ask whether a third condition undoes it | [rewiring_reversal()] |
#' | go on in Cytoscape or igraph | [write_network()], [as_igraph()] |
#'
#' @section How fast is each protein made and degraded?:
#' The main chain is [read_isotopologues()], [labelled_fraction()], [kd_ks()] and [kd_test()].
#' `vignette("turnover")` walks through it, and `vignette("spectra")` starts from mzML files.
#'
#' | To | Use |
#' |---|---|
#' | start from mzML files | [read_identifications()], [extract_isotopologues()] |
#' | check how much label arrived, and when | [label_enrichment()] |
#' | get one labelled fraction for each protein and sample | [protein_labelling()] |
#' | predict a peptide's isotope pattern | [isotope_envelope()] |
#'
#' @section Which treatments act alike?:
#' The main chain is [read_features()], [mpc_ms1()] and [write_inclusion_list()].
#' `vignette("mpc")` walks through it.
#'
#' | To | Use |
#' |---|---|
#' | start from mzML files | [find_features()] |
#' | change a filter or another single step | [mpc_settings()] |
#' | compare two screens | [mpc_compare()] |
#' | build a tree from modules that you already have | [mpc_tree()] |
#'
#' @section Opening files and describing the experiment:
#' | To | Use |
#' |---|---|
#' | start a design from your samples' names | [design_template()] |
#' | open a design, and see what it says | [read_design()], [experiment_design] |
#' | see whether your program's export is known | [input_formats()] |
#' | check which columns were taken from a file | [how_read()] |
#' | add gene names, masses or species | [add_annotation()], [read_fasta()] |
#' | open any other table or workbook | [read_sheet()] |
#' | try things on simulated files | [proteoshift_example()] |
#'
#' @section Taking results further:
#' | To | Use |
#' |---|---|
#' | write a page that can be searched and mailed | [render_report()], [report_parameters()] |
#' | edit that page's template | [report_tools()] |
#' | find the functions or pathways among the hits | [term_enrichment()] |
#' | give any test's result the same column names | [as_top_table()] |
#' | go on in limma or Bioconductor | [as_elist()], [as_experiment()] |
#'
#' @return This page only points to others.
#' @name function_map
NULL
