#include "sensor.h"

int sensor_read(struct sensor *sensor)
{
	int value;

	sensor_lock(&sensor->lock);
	if (!sensor->limit)
		return -1;
	value = sensor->raw;
	sensor_unlock(&sensor->lock);
	return value;
}

int sensor_set_limit(struct sensor *sensor, const int __user *limit)
{
	sensor->limit = *limit;
	return 0;
}
