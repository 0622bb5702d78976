/* Never ends, so that there is a run to cancel. */
#include "../akira_api.h"

int main(void) {
    printf_native("spinning");
    for (volatile unsigned turns = 0;; turns++) {
    }
}
