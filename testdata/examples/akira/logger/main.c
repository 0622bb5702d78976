/* Appends three temperature readings to a file. Its manifest grants far more than that takes. */
#include "../akira_api.h"

#define LED_PIN 2

int main(void) {
    int timer = timer_create();
    timer_start(timer);
    gpio_configure(LED_PIN, GPIO_OUTPUT);

    int log = storage_open("readings.csv", STORAGE_O_APPEND);
    if (log < 0) {
        printf_native("cannot open readings.csv");
        return 1;
    }

    char line[64];
    for (int i = 0; i < 3; i++) {
        gpio_write(LED_PIN, 1);
        int seconds = timer_elapsed(timer) / 1000;
        int temperature = sensor_read(SENSOR_CHAN_AMBIENT_TEMP);
        int length = snprintf(line, sizeof line, "%d,%d\n", seconds, temperature);
        int written = storage_write(log, line, length);
        gpio_write(LED_PIN, 0);

        snprintf(line, sizeof line, "%d s: %d mC, %d bytes logged", seconds, temperature, written);
        printf_native(line);
        delay(10000000);
    }

    storage_close(log);
    timer_free(timer);
    return 0;
}
