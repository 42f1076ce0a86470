#pragma once
#include <cstdio>
#include <cstdlib>

#define CHECK(condition) \
    ((condition) ? void() : (std::printf("%s:%d: failed: %s\n", __FILE__, __LINE__, #condition), std::exit(1)))
