-- The view from outside any task.

create function drop_any(_terminal bigint, _id bytea) returns boolean language plpgsql as $$
begin
    if expire(_terminal) then
        return false;
    end if;
    return drop_keeps(_terminal, _id);
end $$;

-- Asks a task to end its present wait, and no later one.
create function cancel_wait(_task bigint) returns boolean language plpgsql as $$
declare
    w waits;
begin
    select * into w from waits where task = _task and alive(task);
    if found then
        perform latch(resource_latch(w.hash));
        update waits set cancelled = true where task = _task and ticket = w.ticket;
    end if;
    if not found then
        return false;
    end if;
    perform pg_notify(channel(_task), '');
    return true;
end $$;

-- Every lock, monitor and wait, with the dead and the expired.
create view claims as
    select hash, resource, label, task, null::bigint as terminal, owner, mode, 0::bigint as ticket, ref, null::bytea as id, since from holds
    union all
    select hash, resource, label, task, terminal, owner, mode, ticket, ref, null, since from waits
    union all
    select hash, resource, label, 0, terminal, 0, mode, 0, 0, id, since from keeps;

-- The offset makes the server look each task up, however few it believes there are.
create view entries as
    select c.hash, c.resource, c.label, c.task, coalesce(c.terminal, t.terminal) as terminal, t.program, t.host, t.pid,
        c.owner, c.mode, c.ticket, c.ref, c.id, floor(extract(epoch from c.since))::bigint as since,
        case when c.task = 0 then not timed_out(c.terminal) else alive(c.task) end as live
    from claims c left join lateral (select * from tasks where id = c.task offset 0) t on true;

create function counted(counter regclass) returns bigint language sql volatile
    return coalesce(pg_sequence_last_value(counter), 0);
