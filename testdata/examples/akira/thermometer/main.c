/* Samples the climate for a minute, draws it and exits. Its manifest grants exactly what it uses. */
#include "../akira_api.h"

#define SAMPLES 12

#define NIGHT RGB(16, 22, 36)
#define CARD RGB(32, 42, 64)
#define GRID RGB(56, 68, 96)
#define DIM RGB(144, 160, 192)
#define WHITE RGB(240, 244, 255)
#define WARM RGB(255, 120, 72)
#define COOL RGB(72, 184, 255)

static int history[SAMPLES];
static char text[64];

static const char *tenths(int thousandths, const char *unit) {
    int size = thousandths < 0 ? -thousandths : thousandths;
    snprintf(text, sizeof text, "%s%d.%d %s", thousandths < 0 ? "-" : "", size / 1000, size % 1000 / 100, unit);
    return text;
}

static void draw_tube(int temperature) {
    int height = (temperature + 10000) * 130 / 50000; /* the scale runs from -10 to 40 degrees */
    height = height < 0 ? 0 : height > 130 ? 130 : height;
    display_rounded_rect_fill(10, 36, 76, 194, 8, CARD);
    display_rounded_rect_fill(26, 46, 18, 156, 8, GRID);
    display_circle_fill(35, 203, 17, GRID);
    display_rect(31, 184 - height, 8, height + 12, WARM);
    display_circle_fill(35, 203, 12, WARM);
    for (int degrees = 0; degrees <= 40; degrees += 10) {
        int y = 184 - (degrees + 10) * 130 / 50;
        snprintf(text, sizeof text, "%d", degrees);
        display_hline(47, y, 6, DIM);
        display_text(58, y - 4, text, DIM);
    }
}

static void draw_history(int count) {
    display_rounded_rect_fill(94, 36, 216, 118, 8, CARD);
    display_text(106, 46, "TEMPERATURE", DIM);
    display_text_large(106, 60, tenths(history[count - 1], "C"), WHITE);
    for (int y = 94; y <= 142; y += 24)
        display_hline(106, y, 192, GRID);
    for (int i = 0, last = 0; i < count; i++) {
        int y = 130 - (history[i] - history[0]) / 12;
        y = y < 90 ? 90 : y > 146 ? 146 : y;
        if (i > 0)
            display_line(91 + i * 17, last, 108 + i * 17, y, WARM);
        display_circle_fill(108 + i * 17, y, 2, WARM);
        last = y;
    }
}

static void draw_gauge(int x, const char *label, const char *reading, int value, int max) {
    display_rounded_rect_fill(x, 162, 104, 68, 8, CARD);
    display_text(x + 8, 172, label, DIM);
    display_text_large(x + 8, 186, reading, WHITE);
    display_progress_bar(x + 8, 212, 88, 8, value, max, COOL, GRID);
}

int main(void) {
    int humidity = 0, pressure = 0;
    for (int i = 0; i < SAMPLES; i++) {
        history[i] = sensor_read(SENSOR_CHAN_AMBIENT_TEMP);
        humidity = sensor_read(SENSOR_CHAN_HUMIDITY);
        pressure = sensor_read(SENSOR_CHAN_PRESS);

        display_clear(NIGHT);
        display_text_large(12, 9, "Thermometer", WHITE);
        draw_tube(history[i]);
        draw_history(i + 1);
        draw_gauge(94, "HUMIDITY", tenths(humidity, "%"), humidity, 100000);
        snprintf(text, sizeof text, "%d mb", pressure / 100);
        draw_gauge(206, "PRESSURE", text, pressure - 95000, 10000);
        display_flush();
        delay(5000000);
    }

    char line[96];
    snprintf(line, sizeof line, "temperature %s", tenths(history[SAMPLES - 1], "C"));
    printf_native(line);
    snprintf(line, sizeof line, "humidity %s", tenths(humidity, "%"));
    printf_native(line);
    return 0;
}
