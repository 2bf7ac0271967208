# The compiler as a type check. Other packages' headers and the generated file are exempt.
SYSTEM_HEADERS = $(subst -I,-isystem ,$(CLINK_CPPFLAGS))
CXX17FLAGS = -O2 -Wall -Wextra -Werror $(SYSTEM_HEADERS)
RcppExports.o: CXX17FLAGS = -O0 $(SYSTEM_HEADERS)
# With ccache, a change recompiles only the files that it touches.
CXX17 := $(shell command -v ccache) $(CXX17)
