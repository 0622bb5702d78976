/* Draws a picture, and prints text that an editor must not obey. */
#include "../akira_api.h"

int main(void) {
    display_clear(RGB(16, 22, 36));
    display_text_large(116, 110, "OPEN 9-5", RGB(255, 200, 64));
    display_flush();
    printf_native("</pre><h2>sale</h2> [press](command:workbench.action.closeWindow)");
    printf_native("vim: set tabstop=3 :");
    return 0;
}
