// Counts visitors, and asks the real-time partner in ../chime to ring for each.
#include <stdbool.h>
#include <stdint.h>
#include <time.h>
#include <unistd.h>

#include <applibs/application.h>
#include <applibs/gpio.h>
#include <applibs/log.h>
#include <applibs/storage.h>
#include <hw/doorbell.h>

static const char chimeId[] = "b7e2d914-36af-4c08-9f5b-0a8d41c7e265";

static uint32_t CountVisitor(void)
{
    uint32_t visitors = 0;
    int file = Storage_OpenMutableFile();
    if (file < 0) {
        return 0;
    }
    read(file, &visitors, sizeof visitors);
    visitors++;
    lseek(file, 0, SEEK_SET);
    write(file, &visitors, sizeof visitors);
    close(file);
    return visitors;
}

int main(void)
{
    int button = GPIO_OpenAsInput(DOORBELL_BUTTON);
    int light = GPIO_OpenAsOutput(DOORBELL_LIGHT, GPIO_OutputMode_PushPull, GPIO_Value_High);
    int chime = Application_Connect(chimeId);
    if (button < 0 || light < 0 || chime < 0) {
        Log_Debug("a grant is missing\n");
        return 1;
    }

    const struct timespec pause = {.tv_nsec = 20 * 1000 * 1000};
    for (bool wasDown = false;; nanosleep(&pause, NULL)) {
        GPIO_Value_Type level = GPIO_Value_High;
        GPIO_GetValue(button, &level);
        GPIO_SetValue(light, level);

        bool isDown = level == GPIO_Value_Low;
        if (isDown && !wasDown) {
            write(chime, "ring", 4);
            Log_Debug("visitor %u\n", CountVisitor());
        }
        wasDown = isDown;
    }
}
