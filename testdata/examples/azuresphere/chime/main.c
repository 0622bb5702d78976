// Sounds a buzzer whenever the partner in ../doorbell sends a message. This is a sketch: a real-time
// app also needs start-up code, a linker script and the drivers declared here, from the chip's vendor.
#include <stdbool.h>

void Mailbox_Wait(void);
void Pin_Write(int pin, bool high);
void Delay_Microseconds(int count);

enum { buzzer = 0 };

_Noreturn void RTCoreMain(void)
{
    for (;;) {
        Mailbox_Wait();
        for (int edge = 0; edge < 880; edge++) {
            Pin_Write(buzzer, edge % 2 == 0);
            Delay_Microseconds(568);
        }
    }
}
