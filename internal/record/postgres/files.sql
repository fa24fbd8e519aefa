-- KSAM files. A file has one writer at a time, which its locks see to, so nothing here takes a latch.

create table files (
    id bigint generated always as identity primary key,
    -- The whole name in small letters, and as it was given.
    folded bytea not null unique,
    name bytea not null,
    record_size int not null,
    is_binary boolean not null,
    record_limit bigint not null, -- 0 for none
    -- Four numbers a key: its type, its location, its length, and 1 if it allows duplicates.
    keys bigint[] not null,
    records bigint not null default 0, -- kept only if there is a limit
    arrivals bigint not null default 0
) with (fillfactor = 50);

-- place is the record's position in the primary index, and places those in the others.
create table records (
    file bigint,
    place bytea,
    places bytea[] not null,
    data bytea not null,
    primary key (file, place)
) with (fillfactor = 90);

-- Index number 1 is the first alternate one.
create table alternates (
    file bigint,
    number int,
    place bytea,
    record bytea not null,
    primary key (file, number, place)
);

create function allows_duplicates(f files, number int) returns boolean language sql immutable
    return f.keys[4 * number + 4] = 1;

create function is_taken(_file bigint, _number int, _place bytea) returns boolean language plpgsql stable as $$
begin
    if _number = 0 then
        return exists (select from records where file = _file and place = _place);
    end if;
    return exists (select from alternates where file = _file and number = _number and place = _place);
end $$;

create function has_value(_file bigint, _number int, _value bytea) returns boolean language plpgsql stable as $$
begin
    return coalesce((
        select substr(place, 1, length(_value)) = _value from alternates
        where file = _file and number = _number and place >= _value order by place limit 1), false);
end $$;

-- What a change did. refusal is 0 if it was made, -1 for no such record, -2 for the record
-- limit, and otherwise 1 more than the number of the unique key whose value is taken.
create type outcome as (refusal int, moved boolean, duplicate boolean, place bytea);

-- Finds the positions of a record with these values. It keeps each old one whose value is unchanged.
create function arrive(inout f files, _values bytea[], inout places bytea[], out refusal int, out duplicate boolean) language plpgsql as $$
begin
    refusal := 0;
    duplicate := false;
    for n in 1 .. cardinality(_values) loop
        continue when substr(places[n], 1, length(_values[n])) = _values[n];
        if allows_duplicates(f, n - 1) then
            duplicate := duplicate or n > 1 and has_value(f.id, n - 1, _values[n]);
            f.arrivals := f.arrivals + 1;
            places[n] := _values[n] || int8send(f.arrivals);
        elsif is_taken(f.id, n - 1, _values[n]) then
            refusal := n;
            return;
        else
            places[n] := _values[n];
        end if;
    end loop;
end $$;

create function save_counts(_file bigint, _records bigint, _arrivals bigint) returns void language plpgsql as $$
begin
    update files set records = _records, arrivals = _arrivals where id = _file and (records, arrivals) <> (_records, _arrivals);
end $$;

create function insert_record(_task bigint, _file bigint, _values bytea[], _data bytea, _index int) returns outcome language plpgsql as $$
declare
    f files;
    a record;
begin
    select * into strict f from files where id = _file and vouch(_task);
    a := arrive(f, _values, '{}');
    if a.refusal <> 0 then
        return (a.refusal, false, false, null::bytea);
    elsif f.record_limit > 0 and f.records >= f.record_limit then
        return (-2, false, false, null::bytea);
    end if;
    insert into records values (_file, a.places[1], a.places[2:], _data);
    for n in 2 .. cardinality(_values) loop
        insert into alternates values (_file, n - 1, a.places[n], a.places[1]);
    end loop;
    if f.record_limit > 0 or (a.f).arrivals <> f.arrivals then
        perform save_counts(_file, f.records + (f.record_limit > 0)::int, (a.f).arrivals);
    end if;
    return (0, false, a.duplicate, a.places[_index + 1]);
end $$;

create function replace_record(_task bigint, _file bigint, _place bytea, _values bytea[], _data bytea, _index int) returns outcome language plpgsql as $$
declare
    f files;
    was bytea[];
    a record;
begin
    select * into strict f from files where id = _file and vouch(_task);
    select place || places into was from records where file = _file and place = _place;
    if not found then
        return (-1, false, false, null::bytea);
    end if;
    a := arrive(f, _values, was);
    if a.refusal <> 0 then
        return (a.refusal, false, false, null::bytea);
    end if;
    update records set places = a.places[2:], data = _data where file = _file and place = _place;
    if a.places = was then
        return (0, false, false, null::bytea);
    end if;
    for n in 2 .. cardinality(_values) loop
        update alternates set place = a.places[n] where file = _file and number = n - 1 and place = was[n] and was[n] <> a.places[n];
    end loop;
    perform save_counts(_file, f.records, (a.f).arrivals);
    return (0, true, a.duplicate, was[_index + 1]);
end $$;

create function delete_record(_task bigint, _file bigint, _place bytea) returns outcome language plpgsql as $$
declare
    was bytea[];
begin
    delete from records where file = _file and place = _place and vouch(_task) returning places into was;
    if not found then
        return (-1, false, false, null::bytea);
    end if;
    for n in 1 .. cardinality(was) loop
        delete from alternates where file = _file and number = n and place = was[n];
    end loop;
    update files set records = records - 1 where id = _file and record_limit > 0;
    return (0, false, false, null::bytea);
end $$;

create function clear_file(_task bigint, _file bigint) returns void language plpgsql as $$
begin
    perform vouch(_task);
    delete from records where file = _file;
    delete from alternates where file = _file;
    update files set records = 0 where id = _file;
end $$;

-- Makes a file, or empties and redefines the one that _replacing names. Returns false if the name is taken.
create function create_file(
    _task bigint, _replacing bigint, _folded bytea, _name bytea, _record_size int, _is_binary boolean, _record_limit bigint, _keys bigint[]
) returns boolean language plpgsql as $$
begin
    perform vouch(_task);
    if _replacing is null then
        insert into files values (default, _folded, _name, _record_size, _is_binary, _record_limit, _keys) on conflict do nothing;
    else
        perform clear_file(_task, _replacing);
        update files set name = _name, record_size = _record_size, is_binary = _is_binary, record_limit = _record_limit, keys = _keys
        where id = _replacing;
    end if;
    return found;
end $$;

-- Adds many records. _cells has each one's positions and then its data, and no two share a position.
-- If a position is taken, it adds none and returns the number of the first such cell, from 0.
create function load_records(_task bigint, _file bigint, _keys int, _cells bytea[]) returns bigint language plpgsql as $$
declare
    taken bigint;
begin
    perform vouch(_task);
    select min(n - 1) into taken from unnest(_cells) with ordinality c (cell, n)
    where case (n - 1) % (_keys + 1)
        when _keys then false
        when 0 then (select true from records where file = _file and place = cell)
        else (select true from alternates where file = _file and number = ((n - 1) % (_keys + 1))::int and place = cell) end;
    if taken is null then
        with loaded as (
            select array_agg(cell order by n) as cells from unnest(_cells) with ordinality c (cell, n) group by (n - 1) / (_keys + 1)
        ), stored as (
            insert into records select _file, cells[1], cells[2:_keys], cells[_keys + 1] from loaded
        )
        insert into alternates select _file, n, cells[n + 1], cells[1] from loaded, generate_series(1, _keys - 1) n;
    end if;
    return taken;
end $$;

-- What is wrong with a file, or null.
create function file_fault(_file bigint) returns text language sql stable as $$
    with counts as (select count(*) as records from records where file = _file)
    select case
        when f.record_limit > 0 and f.records <> counts.records then 'its count of records is wrong'
        when (select count(*) from alternates where file = _file) <> counts.records * (cardinality(f.keys) / 4 - 1)
            or exists (
                select from records r, generate_series(1, cardinality(f.keys) / 4 - 1) n
                where r.file = _file
                    and r.place is distinct from (select record from alternates a where a.file = _file and a.number = n and a.place = r.places[n]))
            then 'an index does not match its records'
        when exists (
                select from records r, unnest(r.place || r.places) with ordinality p (place, n)
                where r.file = _file and allows_duplicates(f, n::int - 1) and substr(p.place, length(p.place) - 7) > int8send(f.arrivals))
            then 'its count of arrivals is wrong'
        end
    from files f, counts where f.id = _file
$$;
