// Safe: the telemetry task gives up on its second semaphore after ten ticks.

#define WAIT_FOREVER (-1)
#define OK 0
typedef struct semaphore *SEM_ID;
typedef int (*FUNCPTR)();
SEM_ID semMCreate(int options);
int semTake(SEM_ID, int timeout);
int semGive(SEM_ID);
int taskDelay(int);
long taskSpawn(char *, int, int, int, FUNCPTR, long, long, long, long, long, long, long, long, long, long);
static SEM_ID navSem, radioSem;
static int heading;

static int guidanceTask(void)
{
    semTake(navSem, WAIT_FOREVER);
    semTake(radioSem, WAIT_FOREVER);
    heading++;
    semGive(radioSem);
    semGive(navSem);
    return OK;
}

static int telemetryTask(void)
{
    semTake(radioSem, WAIT_FOREVER);
    if (semTake(navSem, 10) == OK) {
        heading = 0;
        semGive(navSem);
    }
    semGive(radioSem);
    return OK;
}

int main(void)
{
    navSem = semMCreate(1);
    radioSem = semMCreate(1);
    taskSpawn("tGuide", 90, 0, 8192, guidanceTask, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0);
    taskSpawn("tTelem", 90, 0, 8192, telemetryTask, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0);
    taskDelay(600);
    return 0;
}
