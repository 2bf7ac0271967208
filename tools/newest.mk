# The newest R's own flags, without the debugging information that takes longest to write.
CXX17FLAGS += -g0
RcppExports.o: CXX17FLAGS += -O0
