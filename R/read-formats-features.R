# Tables of MS1 features. The words are explained in read-declare.R.

feature_formats <- function() {
  list(
    table_format(
      "MZmine", "GNPS and CSV exports of versions 2 and 3", "features",
      c("row (id|m z|retention time)", ".+ peak (area|height)"),
      quantities = list(
        area = quantity_named("Peak area", after = TRUE),
        height = quantity_named("Peak height", after = TRUE)
      ),
      keys = list(meta_adduct = "best ion", meta_name = "row identity main id"),
      runs = TRUE, rt_unit = "minutes", tried = "real"
    ),
    table_format(
      "MZmine", "full feature table of version 3 and later", "features",
      c("id", "mz", "datafile .+ (area|height)"),
      quantities = list(
        area = quantity_matching("area", "^datafile[:.](.+)[:.]area$"),
        height = quantity_matching("height", "^datafile[:.](.+)[:.]height$")
      ),
      keys = list(
        feature_id = "id", meta_adduct = "ion identities ion identities",
        meta_name = c("spectral db matches compound name", "compound db identity compound name")
      ),
      runs = TRUE, rt_unit = "minutes"
    ),
    table_format(
      "MS-DIAL", "alignment table", "features", c("alignment id", "average rt min"),
      quantities = list(abundance = quantity_rest(
        "height or area", after = "(ms ms|ei|ms1 isotopic) spectrum", narrow = msdial_runs
      )),
      keys = list(
        mz = c("average mz", "quant mass"), meta_name = "metabolite name",
        meta_adduct = "adduct type", meta_formula = "formula"
      ),
      tried = "real"
    ),
    # XCMS Online adds maxint to the report, and gives minutes.
    table_format(
      "xcms", "XCMS Online's report", "features", c("mzmed", "rtmed", "npeaks", "maxint"),
      quantities = list(into = xcms_quantity()), keys = XCMS_KEYS, runs = TRUE, rt_unit = "minutes"
    ),
    table_format(
      "xcms", "feature tables, diffreport and CAMERA's peak list", "features",
      c("mzmed|mz", "mzmin", "rtmin", "npeaks"),
      quantities = list(into = xcms_quantity()), keys = XCMS_KEYS, runs = TRUE,
      rt_unit = "usually seconds"
    ),
    table_format(
      "Progenesis", "compounds", "features", c("compound", "m z|retention time min"),
      layout = has_progenesis_bands, quantities = progenesis_quantities(),
      keys = list(
        feature_id = "compound", meta_mass = "neutral mass da", meta_name = "accepted description",
        meta_adduct = "adducts", meta_formula = "formula"
      ),
      tried = "real"
    ),
    table_format(
      "MetaboScape", "bucket table for GNPS", "features", c("feature id", "rt", "pepmass"),
      quantities = list(intensity = quantity_rest(
        "intensity", "shared name|ccs|sigma score|kegg|cas|max intensity|.+ mean intensity"
      )),
      keys = list(
        meta_name = "name metaboscape", meta_formula = "molecular formula", meta_adduct = "adduct"
      ),
      runs = TRUE, rt_unit = "usually seconds", tried = "real"
    ),
    # A sample is "a.raw (F1)": its file, and the study's number for it.
    table_format(
      "Compound Discoverer", "compounds", "features",
      c("calc mw|molecular weight", "rt min", "(norm )?area .+ f[0-9]+"),
      quantities = list(
        normalized = quantity_matching(
          "Norm. Area", "^norm[. ]+area[:. ]+(.+?)[ .(]+f[0-9]+[).]?$"
        ),
        area = quantity_matching("Area", "^area[:. ]+(.+?)[ .(]+f[0-9]+[).]?$")
      ),
      keys = list(
        meta_mass = c("calc mw", "molecular weight"), meta_name = "name", meta_formula = "formula",
        meta_adduct = "reference ion"
      ),
      by_coordinates = TRUE, runs = TRUE
    ),
    table_format(
      "El-MAVEN", "groups summary", "features", c("group id", "good peak count", "medmz", "parent"),
      quantities = list(intensity = quantity_rest("intensity", after = "parent")),
      keys = list(
        feature_id = "group id", meta_name = "compound", meta_formula = "formula",
        meta_adduct = "adduct name", meta_isotope = "isotope label"
      ),
      filters = list(marked("marked as bad", "label", "^b$")), runs = TRUE, rt_unit = "minutes"
    ),
    table_format(
      "asari", "feature tables", "features", c("id number", "rtime left base", "detection counts"),
      quantities = list(area = quantity_rest("area", after = "detection counts")),
      keys = list(feature_id = "id number"), runs = TRUE, rt_unit = "seconds"
    ),
    table_format(
      "MetaboLights", "metabolite assignment file", "features",
      c("metabolite identification", "mass to charge", "smallmolecule abundance std error sub"),
      quantities = list(
        abundance = quantity_rest("abundance", after = "smallmolecule abundance .+")
      ),
      keys = list(
        meta_name = "metabolite identification", meta_formula = "chemical formula", charge = "none"
      ),
      id_from = "meta_name", by_coordinates = TRUE
    )
  )
}

# MS-DIAL's rows above the header describe each run. The averages and deviations of classes, which
# follow the runs, have no file type.
msdial_runs <- function(sheet, at) {
  types <- Find(function(row) "file type" %in% column_key(row), sheet$above)
  if (is.null(types)) {
    return(at)
  }
  summaries <- unlist(lapply(sheet$above, function(row) grep("^(Average|Stdev)$", row)))
  setdiff(at[at > match("file type", column_key(types)) & !is_missing_cell(types[at])], summaries)
}

XCMS_KEYS <- list(
  feature_id = c("feature id", "row names", "name", "featureidx"), meta_adduct = "adduct"
)

xcms_quantity <- function() {
  fixed <- "ms level|peakidx|isotopes|pcgroup|maxint|mean[0-9]+|sd[0-9]+|metlin.*|usernotes"
  quantity_rest("into", fixed, after = "npeaks", narrow = without_class_counts)
}

# After npeaks, xcms counts for each class of samples how many of them have a peak.
without_class_counts <- function(sheet, at) {
  numbers <- function(j) suppressWarnings(as.double(preview_cells(sheet, j)[[1]]))
  n_peaks <- numbers(find_column(sheet, "npeaks"))
  is_count <- function(j) {
    counts <- numbers(j)
    !anyNA(counts) && isTRUE(all(counts == round(counts) & counts <= n_peaks))
  }
  at[seq_along(at) >= Position(Negate(is_count), at, nomatch = length(at) + 1)]
}
