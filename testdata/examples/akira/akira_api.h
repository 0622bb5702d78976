/* The few AkiraOS host functions that the examples use. Real apps take this header from the AkiraSDK. */
#ifndef AKIRA_API_H
#define AKIRA_API_H

#define RGB(r, g, b) ((((r) >> 3) << 11) | (((g) >> 2) << 5) | ((b) >> 3))

#define SENSOR_CHAN_AMBIENT_TEMP 13
#define SENSOR_CHAN_PRESS 14
#define SENSOR_CHAN_HUMIDITY 16

#define GPIO_INPUT 1
#define GPIO_OUTPUT 2

#define STORAGE_O_READ 0
#define STORAGE_O_WRITE 1
#define STORAGE_O_APPEND 2

#define AKIRA_BTN_UP (1 << 2)
#define AKIRA_BTN_DOWN (1 << 3)
#define AKIRA_BTN_A (1 << 6)
#define AKIRA_BTN_B (1 << 7)

/* Free to every app. */
extern int printf_native(const char *line);
extern int delay(unsigned microseconds);
extern int snprintf(char *buffer, unsigned long size, const char *format, ...);

/* display.write */
extern int display_clear(int colour);
extern int display_rect(int x, int y, int w, int h, int colour);
extern int display_rounded_rect_fill(int x, int y, int w, int h, int radius, int colour);
extern int display_circle_fill(int x, int y, int radius, int colour);
extern int display_line(int x0, int y0, int x1, int y1, int colour);
extern int display_hline(int x, int y, int length, int colour);
extern int display_text(int x, int y, const char *text, int colour);
extern int display_text_large(int x, int y, const char *text, int colour);
extern int display_progress_bar(int x, int y, int w, int h, int value, int max, int colour, int background);
extern int display_flush(void);

/* sensor.read: the value times 1000 */
extern int sensor_read(int channel);

/* input.read */
extern int input_get_buttons(void);

/* gpio.read, gpio.write */
extern int gpio_configure(int pin, int flags);
extern int gpio_write(int pin, int level);

/* timer */
extern int timer_create(void);
extern int timer_start(int timer);
extern int timer_elapsed(int timer);
extern int timer_free(int timer);

/* storage.read, storage.write */
extern int storage_open(const char *path, int mode);
extern int storage_read(int fd, void *buffer, int size);
extern int storage_write(int fd, const void *buffer, int size);
extern void storage_close(int fd);

#endif
