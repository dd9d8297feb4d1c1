#if defined __AVX2__
#include <immintrin.h>

int main(int count, char **words)
{
	__m256i bytes = _mm256_loadu_si256((const __m256i *)words[0]);

	bytes = _mm256_permute4x64_epi64(bytes, _MM_SHUFFLE(0, 1, 2, 3));
	return _mm256_movemask_epi8(_mm256_cmpeq_epi8(bytes, _mm256_set1_epi8(count)));
}
#elif defined __ARM_NEON
#include <arm_neon.h>

int main(int count, char **words)
{
	uint8x16x2_t pair = vld2q_u8((uint8_t *)words[0]);

	return vgetq_lane_u8(veorq_u8(vextq_u8(pair.val[0], pair.val[1], 3), vdupq_n_u8(count)), 1);
}
#else
#error "the flags ask for vectors"
#endif
