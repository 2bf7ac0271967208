# For a build that only has to give answers, and soon.
CXX17FLAGS = -O1 -g0 -w
RcppExports.o: CXX17FLAGS = -O0 -g0 -w
