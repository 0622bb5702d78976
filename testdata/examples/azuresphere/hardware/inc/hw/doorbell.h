// The names of doorbell.json, for C.
#pragma once
#include "hw/mt3620_rdb.h"

#define DOORBELL_BUTTON MT3620_RDB_BUTTON_A
#define DOORBELL_LIGHT MT3620_RDB_LED1_GREEN
#define DOORBELL_LATCH MT3620_RDB_LED2_GREEN
