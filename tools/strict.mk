# The compiler as a type check. Other packages' headers and the generated file are exempt.
SYSTEM_HEADERS = $(subst -I,-isystem ,$(CLINK_CPPFLAGS))
CXX17FLAGS = -O2 -Wall -Wextra -Werror $(SYSTEM_HEADERS)
RcppExports.o: CXX17FLAGS = -O2 $(SYSTEM_HEADERS)
