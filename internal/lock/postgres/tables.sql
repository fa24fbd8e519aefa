-- The lock core's tables. README.md says who may change what, and under which latch.
--
-- A task's locks end with its session, and so with the server: their tables are
-- unlogged. What a terminal keeps is logged.

create sequence task_ids;
create unlogged sequence tickets;
create unlogged sequence grants;
create unlogged sequence deadlocks;

create unlogged table tasks (
    id bigint primary key,
    terminal bigint not null default 0,
    program bytea not null,
    host bytea not null,
    pid int not null,
    -- A killed task cannot say when it died, so one with a terminal keeps promising to be seen again.
    seen_until timestamptz,
    waited bigint not null default 0 -- nanoseconds
) with (fillfactor = 50);
create index on tasks (terminal) where terminal <> 0;

-- One row, for the tasks that have ended since the unlogged tables were last empty.
create unlogged table totals (
    sole boolean primary key default true,
    since timestamptz not null default clock_timestamp(),
    dead bigint not null default 0,
    waited bigint not null default 0
);

-- A resource is its kind, in one byte, and then its name. A ref has the hash in its top half.
create unlogged table holds (
    task bigint not null,
    ref bigint not null,
    since timestamptz not null,
    hash int not null,
    owner int not null,
    mode int not null,
    resource bytea not null,
    label bytea not null,
    -- Set while nobody has come to wait for a resource of this hash, so that the lock may go without a latch.
    quiet boolean not null default false
);
create index on holds (hash) with (deduplicate_items = off);

create unlogged table waits (
    task bigint primary key,
    ref bigint not null,
    since timestamptz not null,
    ticket bigint not null,
    terminal bigint not null,
    hash int not null,
    owner int not null,
    mode int not null,
    activity int not null,
    cancelled boolean not null default false,
    resource bytea not null,
    label bytea not null
);
create index on waits (hash, ticket);

-- A terminal has a row while it keeps anything.
create table terminals (
    terminal bigint primary key,
    timeout interval,
    seen timestamptz not null
);

create table keeps (
    terminal bigint not null,
    since timestamptz not null,
    hash int not null,
    mode int not null,
    activity int not null,
    tag int not null,
    monitor boolean not null,
    id bytea not null,
    resource bytea not null,
    label bytea not null,
    primary key (terminal, id)
);
create index on keeps (hash);

-- Every held lock. A terminal's own has task 0.
create view held as
    select hash, resource, task, 0::bigint as terminal, owner, mode from holds
    union all
    select hash, resource, 0, terminal, 0, mode from keeps;

-- Advisory locks belong to the whole database. This number keeps the schema's apart.
create function space() returns int language sql stable
    return 'tasks'::regclass::oid::int;

-- The advisory lock that a task's session holds for as long as the task runs.
create function life(task bigint) returns bigint language sql stable
    return space()::bigint << 32 | (task & 4294967295);

create function is_mine(task bigint) returns boolean language sql stable
    return life(task)::text is not distinct from current_setting('legacylock.life', true);

create function alive(task bigint) returns boolean language sql volatile
    return case
        when is_mine(task) then true
        when pg_try_advisory_lock_shared(life(task)) then not pg_advisory_unlock_shared(life(task))
        else true
    end;

create function disown() returns boolean language plpgsql as $$
begin
    raise 'the session is not the task''s' using errcode = 'LL001';
end $$;

-- Fails unless this is the task's own session.
create function vouch(task bigint) returns boolean language sql volatile
    return case when is_mine(task) then true else disown() end;

-- Latches last to the end of the transaction, and are taken in rising order.
create function latch(number int) returns boolean language sql volatile
    return pg_advisory_xact_lock(space(), number) is not null;

create function sweep_latch() returns int language sql immutable return -257;
create function terminal_latch(terminal bigint) returns int language sql immutable return -1 - (hashint8(terminal) & 255);
create function resource_latch(hash int) returns int language sql immutable return hash & 255;
create function arrival_latch() returns int language sql immutable return 256;

create function latch_resources(hashes int[]) returns void language plpgsql as $$
declare
    number int;
    latched boolean;
begin
    for number in select distinct resource_latch(h) from unnest(hashes) h where h is not null order by 1 loop
        latched := latch(number);
    end loop;
end $$;

create function hash_of(ref bigint) returns int language sql immutable return (ref >> 32)::int;
create function channel(task bigint) returns text language sql stable return 'legacylock_' || life(task)::text;
