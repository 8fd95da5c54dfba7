// The build thread detaches the linker thread, so joining the build thread does not wait for the image size.
#include <pthread.h>
#include <stdio.h>

static int objects;
static int image_size;

static void *link_image(void *arg)
{
    (void)arg;
    image_size = objects * 4096; // expect: data-race
    return NULL;
}

static void *build(void *arg)
{
    pthread_t linker;

    (void)arg;
    objects = 12;
    pthread_create(&linker, NULL, link_image, NULL);
    printf("linking %d objects\n", objects);
    pthread_detach(linker);
    return NULL;
}

int main(void)
{
    pthread_t builder;

    pthread_create(&builder, NULL, build, NULL);
    pthread_join(builder, NULL);
    printf("%d\n", image_size); // expect: data-race
    return 0;
}
