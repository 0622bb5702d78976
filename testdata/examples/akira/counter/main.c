/* A tally counter: up and down count, A saves, B quits. scenario.toml presses the buttons. */
#include "../akira_api.h"

static char text[32];

static int load(void) {
    int count = 0;
    int file = storage_open("count.txt", STORAGE_O_READ);
    if (file < 0)
        return 0;
    int length = storage_read(file, text, sizeof text);
    storage_close(file);
    for (int i = 0; i < length && text[i] >= '0' && text[i] <= '9'; i++)
        count = count * 10 + text[i] - '0';
    return count;
}

static void save(int count) {
    int file = storage_open("count.txt", STORAGE_O_WRITE);
    storage_write(file, text, snprintf(text, sizeof text, "%d", count));
    storage_close(file);
    snprintf(text, sizeof text, "saved %d", count);
    printf_native(text);
}

static void draw(int count) {
    int length = snprintf(text, sizeof text, "%d", count);
    display_clear(RGB(16, 22, 36));
    display_circle_fill(160, 108, 60, RGB(32, 96, 200));
    display_text_large(160 - length * 6, 99, text, RGB(255, 255, 255));
    display_text(48, 206, "UP/DOWN count   A save   B quit", RGB(144, 160, 192));
    display_flush();
}

int main(void) {
    int count = load(), held = 0;
    draw(count);
    for (;;) {
        int buttons = input_get_buttons();
        int pressed = buttons & ~held;
        held = buttons;
        if (pressed & AKIRA_BTN_B)
            return 0;
        if (pressed & AKIRA_BTN_UP)
            draw(++count);
        if (pressed & AKIRA_BTN_DOWN && count > 0)
            draw(--count);
        if (pressed & AKIRA_BTN_A)
            save(count);
        delay(20000);
    }
}
