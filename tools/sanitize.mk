CXX17FLAGS = -O1 -g1 -fno-omit-frame-pointer -fsanitize=address,undefined \
  -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS -UNDEBUG -w
LDFLAGS += -fsanitize=address,undefined
