#include <arpa/inet.h>
#include <endian.h>
#include <linux/if_ether.h>
#include <linux/ip.h>

int answer(struct ethhdr *frame, struct iphdr *packet, __le32 *count, int is_new);

int answer(struct ethhdr *frame, struct iphdr *packet, __le32 *count, int is_new)
{
	if (frame->h_proto != htons(ETH_P_IP) || packet->frag_off & (htons(0x2000) | htons(0x1fff)))
		return -1;
	frame->h_proto = is_new ? htons(ETH_P_IPV6) : 0;
	packet->frag_off &= ~htons(0x4000);
	packet->daddr = htonl(ntohl(packet->saddr) + 1);
	packet->saddr = is_new ? htonl(INADDR_LOOPBACK) : 0;
	*count = htole32(le32toh(*count) + 1);
	return ntohs(packet->tot_len);
}
