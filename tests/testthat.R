library(testthat)
library(proteoshift)

test_check("proteoshift")
