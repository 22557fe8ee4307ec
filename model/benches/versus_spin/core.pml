/*
 * The core of Android's launch rules at API 34, for SPIN: four launch modes, affinity, identity,
 * six intent flags, an icon tap, Back, Home and finish(). main.rs sets MAX_INSTANCES and MAX_TASKS
 * and runs the model on the same configuration.
 *
 * It is written for speed. A task is one int, each action is one d_step whose arguments are
 * constants, and nothing but the tasks and one bit is in the state vector.
 */

/* Instances. The low two bits are the activity. */
#define MAIN      1 /* standard, first affinity, has the icon */
#define TOP       2 /* singleTop, first affinity */
#define TASK      3 /* singleTask, second affinity */
#define LONER     4 /* singleInstance */
#define FROM_ICON 5 /* MAIN, started with the launcher's intent */
#define same(a, b) (((a) & 3) == ((b) & 3))

#define NEW_TASK      1
#define MULTIPLE_TASK 2
#define CLEAR_TASK    4
#define CLEAR_TOP     8
#define SINGLE_TOP    16
#define REORDER       32

/* A task is three bits of identity beneath three bits for each instance, the top one lowest. */
#define HOME        7
#define identity(t) ((t) & 7)
#define stack(t)    ((t) >> 3)
#define top(t)      (((t) >> 3) & 7)
#define NONE        255

int task[MAX_TASKS + 1] = { HOME, 0 }; /* front first, then zeros */
byte tasks;              /* home left out */
byte instances;
bit raised;              /* the front task was moved there, not uncovered by Back */

hidden int at, i, rest, above, count, gone, moved, wanted, stays;

inline to_front(from) {
    moved = task[from];
    i = from;
    do
    :: i > 0 -> task[i] = task[i - 1]; i--
    :: else -> break
    od;
    task[0] = moved;
    raised = moved != HOME
}

inline shift_forward() {
    i = 0;
    do
    :: i < tasks -> task[i] = task[i + 1]; i++
    :: else -> break
    od
}

inline home() {
    at = 0;
    do
    :: task[at] != HOME -> at++
    :: else -> break
    od;
    to_front(at)
}

/* Identity first, then affinity. Only MAIN and TOP share one. */
inline find_task(target) {
    at = NONE;
    i = 0;
    do
    :: i > tasks -> break
    :: else ->
        if
        :: task[i] != HOME && same(task[i], target) -> at = i; break
        :: else ->
            if
            :: target < TASK && at == NONE && same(task[i], MAIN + TOP - target) -> at = i
            :: else
            fi
        fi;
        i++
    od
}

inline new_task(code) {
    if
    :: tasks < MAX_TASKS && instances < MAX_INSTANCES ->
        tasks++;
        instances++;
        task[tasks] = code << 3 | code;
        to_front(tasks)
    :: else
    fi
}

/* Leaves in `rest` the stack from the topmost instance down, or 0, and in `count` its depth. */
inline seek(target) {
    count = 0;
    do
    :: rest != 0 && !same(rest, target) -> rest = rest >> 3; count++
    :: else -> break
    od
}

inline commit(target) {
    if
    :: instances - gone + wanted <= MAX_INSTANCES ->
        instances = instances - gone + wanted;
        task[at] = (wanted -> rest << 3 | target : rest) << 3 | identity(task[at]);
        to_front(at)
    :: else
    fi
}

inline inside_task(target, flags, found) {
    rest = stack(task[at]);
    gone = 0;
    wanted = 1;
    stays = 0;
    if
    :: found && (flags) & CLEAR_TASK ->
        do
        :: rest != 0 -> rest = rest >> 3; gone++
        :: else -> break
        od
    :: else ->
        if
        :: (flags) & CLEAR_TOP || target >= TASK ->
            seek(target);
            if
            :: rest == 0 -> rest = stack(task[at])
            :: rest != 0 && target == MAIN && !((flags) & SINGLE_TOP) ->
                rest = rest >> 3;
                gone = count + 1
            :: else -> gone = count; wanted = 0
            fi
        :: !((flags) & CLEAR_TOP) && target < TASK && (flags) & REORDER ->
            seek(target);
            if
            :: rest == 0 -> rest = stack(task[at])
            :: else ->
                above = stack(task[at]) & ((1 << 3 * count) - 1);
                rest = ((rest >> 3) << 3 * count | above) << 3 | rest & 7;
                wanted = 0
            fi
        :: else ->
            wanted = !(found && identity(task[at]) == target
                || (target == TOP || (flags) & SINGLE_TOP) && same(rest, target));
            stays = !wanted && at == 0 && !same(task[at], target)
        fi
    fi;
    if
    :: stays
    /* Top reuse looks behind a front task that it has emptied, unless that was raised. */
    :: !stays && rest == 0 && at == 0 && !raised && task[1] != HOME &&
        (target == TOP || (flags) & SINGLE_TOP) && same(top(task[1]), target) ->
        instances = instances - gone;
        shift_forward();
        task[tasks] = 0;
        tasks--
    :: else -> commit(target)
    fi
}

inline start(target, flags) {
    d_step {
        task[0] != HOME ->
        if
        :: (flags) & NEW_TASK || target >= TASK || top(task[0]) == LONER ->
            if
            :: (flags) & MULTIPLE_TASK && target < TASK -> at = NONE
            :: else -> find_task(target)
            fi;
            if
            :: at != NONE -> inside_task(target, flags, true)
            :: at == NONE && (target == TOP || (flags) & SINGLE_TOP) && same(top(task[0]), target)
            :: else -> new_task(target)
            fi
        :: else -> at = 0; inside_task(target, flags, false)
        fi;
        skip
    }
}

inline launch() {
    home();
    find_task(MAIN);
    if
    :: at == NONE -> new_task(FROM_ICON)
    :: at != NONE && identity(task[at]) != MAIN -> to_front(at)
    :: at != NONE && identity(task[at]) == MAIN && instances < MAX_INSTANCES ->
        instances++;
        task[at] = (stack(task[at]) << 3 | FROM_ICON) << 3 | MAIN;
        to_front(at)
    :: else
    fi
}

inline finish() {
    instances--;
    task[0] = (stack(task[0]) >> 3) << 3 | identity(task[0]);
    if
    :: stack(task[0]) == 0 -> shift_forward(); task[tasks] = 0; tasks--; raised = task[0] != HOME
    :: else
    fi
}

/* Back differs from finish() only on a root that came from the icon. */
inline back_on_root() {
    moved = task[0];
    shift_forward();
    task[tasks] = moved;
    raised = 0
}

/* Each singleInstance instance is alone in a task, so two of them are two such tasks. */
inline assert_single_instance_unique() {
    count = 0;
    i = 0;
    do
    :: i <= tasks -> count = count + (top(task[i]) == LONER); i++
    :: else -> break
    od;
    assert(count <= 1)
}

#ifdef EVERY_ACTION
/* All 64 sets of flags, for each target. */
#define WITH_1(target, flags) :: start(target, flags) :: start(target, (flags) | NEW_TASK)
#define WITH_2(target, flags) WITH_1(target, flags) WITH_1(target, (flags) | MULTIPLE_TASK)
#define WITH_3(target, flags) WITH_2(target, flags) WITH_2(target, (flags) | CLEAR_TASK)
#define WITH_4(target, flags) WITH_3(target, flags) WITH_3(target, (flags) | CLEAR_TOP)
#define WITH_5(target, flags) WITH_4(target, flags) WITH_4(target, (flags) | SINGLE_TOP)
#define WITH_ALL(target)      WITH_5(target, 0) WITH_5(target, REORDER)
#define STARTS WITH_ALL(MAIN) WITH_ALL(TOP) WITH_ALL(TASK) WITH_ALL(LONER)
#else
/* Only 25 of the 256 starts: each of the others ends as one of these does, or changes nothing. */
#define EITHER_TASK(target, flags) :: start(target, flags) :: start(target, (flags) | NEW_TASK)
#define STARTS \
    EITHER_TASK(MAIN, 0) \
    EITHER_TASK(MAIN, SINGLE_TOP) \
    EITHER_TASK(MAIN, CLEAR_TOP) \
    EITHER_TASK(MAIN, CLEAR_TOP | SINGLE_TOP) \
    EITHER_TASK(MAIN, REORDER) \
    :: start(MAIN, NEW_TASK | CLEAR_TASK) \
    :: start(MAIN, NEW_TASK | CLEAR_TASK | SINGLE_TOP) \
    :: start(MAIN, NEW_TASK | MULTIPLE_TASK) \
    EITHER_TASK(TOP, 0) \
    EITHER_TASK(TOP, CLEAR_TOP) \
    EITHER_TASK(TOP, REORDER) \
    :: start(TOP, NEW_TASK | CLEAR_TASK) \
    :: start(TOP, NEW_TASK | MULTIPLE_TASK) \
    :: start(TASK, 0) \
    :: start(TASK, CLEAR_TASK) \
    :: start(LONER, 0) \
    :: start(LONER, CLEAR_TASK)
#endif

active proctype android() {
end:
    do
    :: d_step { assert_single_instance_unique(); home() }
    :: d_step { launch(); skip }
    :: d_step { task[0] != HOME -> finish(); skip }
    :: d_step { stack(task[0]) == FROM_ICON && same(task[0], MAIN) -> back_on_root() }
    STARTS
    od
}
