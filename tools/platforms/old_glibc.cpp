// SPDX-License-Identifier: LGPL-3.0-or-later
// Since glibc 2.38, its headers turn some calls into ones that older versions lack. These lead
// back. They differ only in reading "0b101" as a number.

#define EDGEWISE_FORWARD(Result, name)                                        \
  extern "C" Result name(const char*, char**, int);                           \
  extern "C" Result __isoc23_##name(const char* text, char** end, int base) { \
    return name(text, end, base);                                             \
  }

EDGEWISE_FORWARD(long, strtol)
EDGEWISE_FORWARD(unsigned long, strtoul)
