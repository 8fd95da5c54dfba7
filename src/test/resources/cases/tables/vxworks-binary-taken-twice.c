// Faulty: the task takes a full binary semaphore twice, and nobody else gives it.
// allow: wait-deadlock

#define WAIT_FOREVER (-1)
#define SEM_FULL 1
typedef struct semaphore *SEM_ID;
typedef int (*FUNCPTR)();
SEM_ID semMCreate(int options);
SEM_ID semBCreate(int options, int state);
int semTake(SEM_ID, int timeout);
int semGive(SEM_ID);
int taskDelay(int);
long taskSpawn(char *, int, int, int, FUNCPTR, long, long, long, long, long, long, long, long, long, long);
static SEM_ID flashSem;
static int erased, written;

static void flashErase(void)
{
    semTake(flashSem, WAIT_FOREVER); // expect: double-lock
    erased++;
    semGive(flashSem);
}

static int flashTask(long words)
{
    semTake(flashSem, WAIT_FOREVER);
    flashErase();
    written += words;
    semGive(flashSem);
    return 0;
}

int main(void)
{
    flashSem = semBCreate(1, SEM_FULL);
    taskSpawn("tFlash", 100, 0, 4096, flashTask, 64, 0, 0, 0, 0, 0, 0, 0, 0, 0);
    taskDelay(600);
    return 0;
}
