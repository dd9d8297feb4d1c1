/* Hides the file of glibc that knows only its own processor. */
#define __BYTE_ORDER __BYTE_ORDER__
