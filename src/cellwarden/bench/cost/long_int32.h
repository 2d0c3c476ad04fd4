// Makes int32_t a long, as on ESP-IDF's compilers. Include it before anything else.
#pragma once

// musl's own guards for these two types.
#define __DEFINED_int32_t
#define __DEFINED_uint32_t
typedef long int32_t;
typedef unsigned long uint32_t;
