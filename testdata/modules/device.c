/* Tries the parts of the simulated AkiraOS console that the setting "try" names. */
typedef unsigned long size_t;

int printf(const char *format, ...), snprintf(char *, size_t, const char *, ...), strcmp(const char *, const char *);
long strtol(const char *, char **, int);
char *strstr(const char *, const char *), *strdup(const char *);
void *malloc(size_t), *realloc(void *, size_t), *mem_alloc(size_t), mem_free(void *);
int delay(int), settings_get(const char *, char *, int), settings_set(const char *, const char *), settings_delete(const char *);
int timer_create(void), timer_start(int), timer_stop(int), timer_elapsed(int);
int rtc_get_unix_time(void), rtc_get_uptime_ms(void), rtc_set_alarm(int), rtc_alarm_fired(void);
int input_get_buttons(void), input_get_dial(void), input_poll_event(int *, int);
int gpio_configure(int, int), gpio_read(int), gpio_write(int, int), sensor_read(int), adc_read(int), adc_read_mv(int);
int power_get_battery_level(void), pwm_set(int, int, int);
int uart_open(int, int), uart_read(int, char *, int), uart_write(int, const char *, int);
int i2c_read_reg(int, int, int, unsigned char *, int), i2c_write_reg(int, int, int, const char *, int);
int storage_open(const char *, int), storage_write(int, const char *, int), storage_list(const char *, char *, int);
int fs_open(const char *, int), fs_read(int, char *, int), fs_seek(int, int, int), fs_unlink(const char *), fs_stat(const char *, int *);
int msg_subscribe(const char *), msg_recv(const char *, char *, int, int), msg_publish(const char *, const char *, int);
int net_open(int), net_connect(int, const char *, int), net_tx_bind(int, void *, int), net_rx_bind(int, void *, int);
int net_tx_flush(int), net_event_pop(unsigned char *, int);
int crypto_sha256(const char *, int, unsigned char *), ble_init(void), rf_receive(char *, int, int);

static char text[64];
static unsigned char bytes[32];
static int words[4];

static void library(void) {
    char *end;
    printf("[%5d|%-5d|%05d|%x|%c|%.2s|%lld|%.2f|%%]\n", 42, 42, -42, 255, 'c', "text", 1LL << 40, 2.5);
    int length = snprintf(text, 4, "%s", "too long");
    long number = strtol(" -0x1f!", &end, 0);
    printf("%d %s %ld %s %s\n", length, text, number, end, strstr(realloc(strdup("haystack"), 100), "st"));
}

static void memory(void) {
    void *first = mem_alloc(600), *second = mem_alloc(600);
    mem_free(first);
    void *third = mem_alloc(600);
    printf("%d %d %d %d\n", !!first, !!second, !!third, !!malloc(100000));
}

static void clocks(void) {
    int timer = timer_create(), date = rtc_get_unix_time();
    timer_start(timer);
    rtc_set_alarm(3000);
    delay(2000000);
    timer_stop(timer);
    int early = rtc_alarm_fired();
    delay(2000000);
    printf("%d ms, %d s, alarm %d then %d\n", timer_elapsed(timer), rtc_get_unix_time() - date, early, rtc_alarm_fired());
    while (rtc_get_uptime_ms() < 5000) {
    }
    printf("waited without sleeping\n");
}

static void board(void) {
    gpio_configure(2, 2);
    gpio_write(2, 1);
    gpio_configure(9, 1);
    delay(300000);
    input_poll_event(words, 8);
    printf("buttons %#x, event %d %d, dial %d, pins %d %d\n", input_get_buttons(), words[0], words[1], input_get_dial(), gpio_read(2), gpio_read(9));
    printf("sensor %d, adc %d %d, battery %d\n", sensor_read(13), adc_read_mv(1), adc_read(1), power_get_battery_level());
}

static void ports(void) {
    int port = uart_open(1, 9600);
    delay(300000);
    uart_write(port, text, uart_read(port, text, sizeof text));
    i2c_write_reg(0, 0x48, 2, "\x07", 1);
    i2c_read_reg(0, 0x48, 0, bytes, 3);
    pwm_set(0, 1000, 25);
    printf("i2c %d %d %d\n", bytes[0], bytes[1], bytes[2]);
}

static void files(void) {
    storage_write(storage_open("logs/today", 2), " more", 5);
    storage_list("", text, sizeof text);
    fs_stat("logs/today", words);
    printf("%s%d bytes\n", text, words[0]);
    int file = fs_open("logs/today", 0);
    fs_seek(file, -4, 2);
    printf("%.*s\n", fs_read(file, text, sizeof text), text);
    printf("%d %d %d\n", fs_unlink("old"), storage_open("old", 0), storage_open("../other/file", 0));
}

static void settings(void) {
    settings_set("colour", "green");
    settings_get("colour", text, sizeof text);
    settings_delete("colour");
    printf("%s %d\n", text, settings_get("colour", text, sizeof text));
}

static void messages(void) {
    msg_subscribe("news");
    printf("%d\n", msg_recv("news", text, sizeof text, 100));
    msg_publish("echo", text, msg_recv("news", text, sizeof text, -1));
    msg_recv("news", text, sizeof text, -1);
}

static void network(void) {
    static struct { int written, read, capacity, flags; char data[48]; } out, in;
    int socket = net_open(0);
    net_tx_bind(socket, &out, sizeof out);
    net_rx_bind(socket, &in, sizeof in);
    net_connect(socket, "example.org", 7);
    out.data[0] = 2, out.data[2] = 'h', out.data[3] = 'i', out.written = 4;
    net_tx_flush(socket);
    while (net_event_pop(bytes, 4))
        printf("event %d\n", bytes[0]);
    printf("%.*s\n", in.data[0], in.data + 2);
}

static void others(void) {
    crypto_sha256("abc", 3, bytes);
    printf("%02x%02x%02x%02x, ble %d, radio %d\n", bytes[0], bytes[1], bytes[2], bytes[3], ble_init(), rf_receive(text, 8, 1500));
}

int main(void) {
    static const struct { const char *name; void (*try)(void); } parts[] = {
        {"library", library}, {"memory", memory}, {"clocks", clocks}, {"board", board}, {"ports", ports}, {"files", files},
        {"settings", settings}, {"messages", messages}, {"network", network}, {"others", others},
    };
    char name[16];
    settings_get("try", name, sizeof name);
    for (unsigned i = 0; i < sizeof parts / sizeof *parts; i++)
        if (strcmp(name, parts[i].name) == 0)
            parts[i].try();
    return 0;
}
