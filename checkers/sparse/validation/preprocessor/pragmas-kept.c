#pragma once
#pragma pack(push, 1)
#if 0
#pragma dead
#endif
#define QUIET(what) _Pragma(#what)
int a; QUIET(GCC diagnostic ignored "-Wshadow") int b;
	#pragma omp parallel
int c;

/*
 * check-name: preprocessed text keeps every live pragma but once
 * check-command: sparse -E $file
 *
 * check-output-start

#pragma pack(push, 1)
int a;
#pragma GCC diagnostic ignored "-Wshadow"
int b;
#pragma omp parallel
int c;
 * check-output-end
 */
