#ifdef __x86_64__
#error the macro of the 64-bit kernel is still defined
#endif
_Static_assert(sizeof(long) == 4, "as with -m32");

/*
 * check-name: -m16 undoes the -D__x86_64__ that Linux passes with it
 * check-command: sparse -D__x86_64__ --arch=x86 -m64 -m16 $file
 */
