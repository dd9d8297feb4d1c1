#pragma once
#pragma pack(push, 1)
#if 0
#pragma dead
#endif
#define QUIET(what) _Pragma(#what)
int a; QUIET(GCC diagnostic ignored "-Wshadow") int b;
	#pragma omp parallel
int c;
