#include "sensor.h"

static struct sensor sensors[4];

struct sensor *sensor_find(int id)
{
	if (id < 0 || id > 3)
		return 0;
	return &sensors[id];
}
