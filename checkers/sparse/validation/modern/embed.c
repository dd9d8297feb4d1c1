static const unsigned char start[] = {
#embed "embed.c" limit(3) gnu::offset(1) prefix(0,) suffix(, 0)
};
static const int nothing =
#embed "embed.c" limit(0) if_empty(7)
;
static const int first =
#embed "embed.c" __limit__(1)
;
_Static_assert(sizeof start == 5, "a prefix, three bytes and a suffix");
_Static_assert(sizeof(char[nothing]) == 7 && sizeof(char[first]) == 's', "their values");
#if __has_embed("absent") || __has_embed("embed.c" unknown(1)) || __has_embed("embed.c" limit(0)) != __STDC_EMBED_EMPTY__
#error wrong answers
#endif

/*
 * check-name: #embed gives the bytes of a file
 * check-command: sparse $file
 */
