# Starts a Slurm of one node on the loopback address, in a folder that also becomes the working
# directory, and stops it when `envir` ends. The node claims more processors than it has.
local_slurm <- function(envir = parent.frame()) {
  for (package in c("BiocParallel", "batchtools")) testthat::skip_if_not_installed(package)
  testthat::skip_on_cran()
  withr::local_path(c("/usr/sbin", "/sbin"), "suffix", .local_envir = envir)
  needed <- c("munged", "mungekey", "slurmctld", "slurmd", "sbatch")
  need_programs(needed, Sys.info()[["sysname"]] == "Linux")
  folder <- withr::local_tempdir(.local_envir = envir)
  at <- function(name) file.path(folder, name)
  user <- Sys.info()[["effective_user"]]
  writeLines(slurm_settings(at, user), at("slurm.conf"))
  writeLines("sleep <- 0.5", at("batchtools.conf.R"))
  withr::local_envvar(
    SLURM_CONF = at("slurm.conf"), USER = user, R_TESTS = NA,
    R_LIBS = paste(.libPaths(), collapse = ":"), .local_envir = envir
  )
  withr::local_options(BIOCPARALLEL_BATCHTOOLS_REMOVE_REGISTRY_WAIT = 0, .local_envir = envir)
  withr::local_dir(folder, envir)
  withr::defer(envir = envir, {
    system2("scancel", c("--user", user), stderr = FALSE)
    for (file in Sys.glob(at("*.pid"))) tools::pskill(as.integer(readLines(file)))
  })
  start <- function(program, ...) stopifnot(system2(program, shQuote(c(...))) == 0)
  start("mungekey", "--keyfile", at("munge.key"))
  start("munged", "--force", paste0(
    c("--socket=", "--key-file=", "--pid-file=", "--log-file=", "--seed-file="),
    at(paste0("munge.", c("socket", "key", "pid", "log", "seed")))
  ))
  start("slurmctld", "-c")
  start("slurmd", "-N", "node")
  is_idle <- function() identical(slurm_says("sinfo", "-h -o %t"), "idle")
  if (!wait_until(is_idle)) stop(paste(unlist(lapply(Sys.glob(at("*.log")), readLines)), "\n"))
  invisible(folder)
}

slurm_settings <- function(at, user) {
  port <- 20000 + 2 * (Sys.getpid() %% 5000)
  settings <- c(
    ClusterName = "test", SlurmctldHost = paste0(sub("[.].*", "", Sys.info()[4]), "(127.0.0.1)"),
    SlurmctldPort = port, SlurmdPort = port + 1, SlurmUser = user, SlurmdUser = user,
    CommunicationParameters = "NoCtldInAddrAny,NoInAddrAny",
    AuthInfo = paste0("socket=", at("munge.socket")),
    StateSaveLocation = at("state"), SlurmdSpoolDir = at("spool"),
    SlurmctldPidFile = at("slurmctld.pid"), SlurmdPidFile = at("slurmd.pid"),
    SlurmctldLogFile = at("slurmctld.log"), SlurmdLogFile = at("slurmd.log"),
    ProctrackType = "proctrack/linuxproc", TaskPlugin = "task/none", MpiDefault = "none",
    SelectType = "select/cons_tres", SelectTypeParameters = "CR_Core_Memory",
    SchedulerParameters = "batch_sched_delay=0", SlurmdParameters = "config_overrides",
    MailProg = "/bin/true", ReturnToService = 2,
    NodeName = "node NodeAddr=127.0.0.1 CPUs=32 RealMemory=1000000",
    PartitionName = "normal Nodes=node MaxTime=INFINITE State=UP"
  )
  paste0(names(settings), "=", settings)
}

slurm_says <- function(program, arguments) {
  suppressWarnings(system2(program, arguments, stdout = TRUE, stderr = FALSE))
}

wait_until <- function(done, seconds = 90) {
  deadline <- Sys.time() + seconds
  while (!done() && Sys.time() < deadline) Sys.sleep(0.2)
  done()
}

# The cluster that the manual's recipe makes.
manual_cluster <- function(page) {
  lines <- readLines(page)
  first <- grep("^```\\{r slurm", lines) + 1
  last <- first + match("```", lines[-seq_len(first)]) - 1
  suppressMessages(eval(parse(text = lines[first:last])))
}
