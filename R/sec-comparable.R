# Runs can be compared only under the same identifiers and on the same fractions.

# Runs that were searched apart spell one protein group differently: "A;B", "B;A" or "A". A group
# takes the spelling of an earlier run if each is the other's only match through a member.
with_common_identifiers <- function(runs) {
  known <- runs[[1]]$protein_id
  respelled <- unclear <- character()
  for (i in seq_along(runs)[-1]) {
    ids <- runs[[i]]$protein_id
    spelling <- earlier_spellings(ids, known)
    respelled <- union(respelled, ids[spelling$ids != ids])
    unclear <- union(unclear, spelling$unclear)
    ids <- spelling$ids
    runs[[i]]$protein_id <- rownames(runs[[i]]$values) <- ids
    known <- union(known, ids)
  }
  note_respelled(respelled, "run")
  if (length(unclear) > 0) {
    ps_warn(c(
      "{length(unclear)} protein group{?s} {?is/are} split or merged between runs, and count{?s/} as
       different proteins: {some_of(unclear, 3)}.",
      i = "Search the runs together, or distrust changes in these."
    ))
  }
  runs
}

# The `ids`, spelled as in `known` where the match is clear, and those whose match is `unclear`.
earlier_spellings <- function(ids, known) {
  new <- setdiff(ids, known)
  unseen <- setdiff(known, ids)
  links <- linked_groups(new, unseen)
  single <- !links$row.x %in% links$row.x[duplicated(links$row.x)] &
    !links$row.y %in% links$row.y[duplicated(links$row.y)]
  ids[match(new[links$row.x[single]], ids)] <- unseen[links$row.y[single]]
  list(ids = ids, unclear = new[links$row.x[!single]])
}

note_respelled <- function(respelled, source) {
  if (length(respelled) > 0) {
    ps_inform(
      "{length(respelled)} protein group{?s} share{?s/} a member with one of an earlier {source},
       and {cli::qty(length(respelled))}take{?s/} its name: {some_of(respelled, 3)}."
    )
  }
}

# The positions `row.x` in `x` and `row.y` in `y` of the groups that share an accession.
linked_groups <- function(x, y) {
  accessions <- lapply(list(x, y), function(ids) {
    members <- group_members(ids)
    members$member <- accession_of(members$member)
    members
  })
  unique(merge(accessions[[1]], accessions[[2]], by = "member")[-1])
}

# Tables that were searched apart and then merged have a row for each spelling of a group, and each
# run fills only one of them. The runs of one table all have the same rows.
with_joined_groups <- function(runs) {
  if (length(runs) < 2) {
    return(runs)
  }
  ids <- runs[[1]]$protein_id
  seen <- do.call(cbind, lapply(runs, function(run) rowSums(!is.na(run$values)) > 0))
  partial <- which(rowSums(seen) > 0 & rowSums(seen) < length(runs))
  links <- linked_groups(ids[partial], ids[partial])
  a <- partial[links$row.x]
  b <- partial[links$row.y]
  apart <- rowSums(seen[a, , drop = FALSE] & seen[b, , drop = FALSE]) == 0
  rivals <- a[apart][duplicated(a[apart])]
  place <- order(order_text(ids))
  clear <- apart & !a %in% rivals & !b %in% rivals & place[a] < place[b]
  if (!any(clear)) {
    return(runs)
  }
  a <- a[clear]
  b <- b[clear]
  ps_inform(
    "{length(b)} protein group{?s} share{?s/} a member with one that only other runs have, and
     take{?s/} its name: {some_of(ids[b], 3)}."
  )
  lapply(runs, function(run) {
    run$values[a, ] <- first_known(run$values[a, ], run$values[b, ])
    run$values <- run$values[-b, , drop = FALSE]
    for (field in c("mass_kda", if (!is.null(run$gene)) "gene")) {
      run[[field]] <- replace(run[[field]], a, first_known(run[[field]][a], run[[field]][b]))[-b]
    }
    replace(run, "protein_id", list(ids[-b]))
  })
}

# The fractions that are absent or failed in most runs of some conditions, but not of all. A gap in
# a minority of the runs is part of the scatter between replicates.
uneven_fractions <- function(runs) {
  fraction <- all_fractions(runs)
  lacks <- lapply(runs, function(run) {
    sound <- run$fraction[!fraction_quality(run)$failed]
    rowSums(abs(outer(fraction, sound, "-")) < fraction_step(run$fraction)) == 0
  })
  mostly <- lapply(condition_groups(runs), function(group) {
    Reduce(`+`, lacks[group]) > length(group) / 2
  })
  fraction[Reduce(`|`, mostly) & !Reduce(`&`, mostly)]
}

warn_if_fractions_differ <- function(runs) {
  uneven <- if (length(condition_groups(runs)) > 1) uneven_fractions(runs)
  # Aligning runs shifts their ends by a fraction or two, where little elutes.
  ends <- range(lapply(runs, `[[`, "fraction"))
  if (any(uneven > ends[1] + 2 & uneven < ends[2] - 2)) {
    ps_warn(c(
      "Only some conditions have the fractions {toString(uneven, width = 60)}, so their networks
       will differ for that reason alone.",
      i = "To compare them, leave those out of every run, as {.fn rewiring_test} does."
    ))
  }
}

on_common_fractions <- function(runs) {
  uneven <- uneven_fractions(runs)
  runs <- lapply(runs, function(run) on_fractions(run, setdiff(run$fraction, uneven)))
  if (length(uneven) > 0) {
    check_common_fractions(min(lengths(lapply(runs, `[[`, "fraction"))))
    ps_inform(
      "Fractions that a condition lacks are left out of every run: {toString(uneven, width = 60)}."
    )
  }
  runs
}

check_common_fractions <- function(n, fewest = 4) {
  if (n < fewest) {
    ps_abort(c(
      "The runs have fewer than {fewest} fractions in common.",
      i = "Number the fractions of all runs alike, or use {.fn sec_align}."
    ))
  }
}

# Gives whether it warned.
warn_if_runs_differ <- function(runs) {
  ids <- lapply(runs, `[[`, "protein_id")
  largest <- which.max(lengths(ids))
  shared <- vapply(ids, function(id) mean(id %in% ids[[largest]]), numeric(1))
  apart <- which(shared < 0.5)
  if (length(apart) > 0) {
    ps_warn(c(
      "Under half of the identifiers of {some_of(names(runs)[apart])} are in run
       {some_of(names(runs)[largest])}.",
      i = "Runs are matched by {.field protein_id} as written; search them together, or give them
           the same identifiers."
    ))
  }
  invisible(length(apart) > 0)
}

# Biology seldom makes a tenth of the proteins vanish while another tenth appears. Two conditions
# that were searched against different databases do just that.
warn_if_conditions_differ <- function(runs, least_share = 0.1) {
  seen <- lapply(runs, function(run) run$protein_id[rowSums(!is.na(run$values)) > 0])
  groups <- condition_groups(runs)
  always <- lapply(groups, function(group) Reduce(intersect, seen[group]))
  only <- Map(function(ids, group) setdiff(ids, unlist(seen[-group])), always, groups)
  many <- lengths(only) >= pmax(FEWEST_TYPICAL / 2, least_share * lengths(always))
  if (all(many & lengths(groups) > 1)) {
    ps_warn(c(
      "{big_number(length(only[[1]]))} and {big_number(length(only[[2]]))} identifiers are in every
       run of one condition and in none of the other, so they cannot be compared.",
      i = "Check whether {some_of(only[[1]], 2)} go by other names, like {some_of(only[[2]], 2)}.
           If so, search the runs together."
    ))
  }
}
