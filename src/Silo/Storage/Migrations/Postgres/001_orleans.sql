-- Orleans' ADO.NET providers read their SQL from OrleansQuery, by these keys, and bind these parameters.

create table OrleansQuery (
    QueryKey text primary key,
    QueryText text not null
);

-- The key makes the second of two racing first writes fail, instead of leaving two rows.
create table grain_state (
    service text not null,
    state_name text not null,
    key_0 bigint not null,
    key_1 bigint not null,
    key_text text collate "C" not null,
    payload bytea,
    version integer not null,
    primary key (service, state_name, key_text, key_0, key_1)
) with (fillfactor = 70);

-- An account's record is a little too long to stay in its row by default, and each write would then touch two tables.
-- The key is named too, or it would be moved out in the record's place.
alter table grain_state alter payload set storage main, alter key_text set storage main;

-- The default compression costs more than the rest of the write.
do $$ begin
    alter table grain_state alter payload set compression lz4;
exception when feature_not_supported then null;
end $$;

insert into OrleansQuery (QueryKey, QueryText) values
('ReadFromStorageKey', $$
    select payload as "PayloadBinary", version as "Version" from grain_state
    where (service, state_name, key_text, key_0, key_1)
        = (@ServiceId, @GrainTypeString, coalesce(@GrainIdExtensionString, ''), @GrainIdN0, @GrainIdN1)$$),

-- A write that returns no row is a version conflict.
('WriteToStorageKey', $$
    insert into grain_state as stored (service, state_name, key_text, key_0, key_1, payload, version)
    values (@ServiceId, @GrainTypeString, coalesce(@GrainIdExtensionString, ''), @GrainIdN0, @GrainIdN1,
        @PayloadBinary, coalesce(@GrainStateVersion, 0) + 1)
    on conflict (service, state_name, key_text, key_0, key_1)
        do update set payload = excluded.payload, version = excluded.version where stored.version = @GrainStateVersion
    returning version as "NewGrainStateVersion"$$),

('ClearStorageKey', $$
    update grain_state set payload = null, version = version + 1
    where (service, state_name, key_text, key_0, key_1)
        = (@ServiceId, @GrainTypeString, coalesce(@GrainIdExtensionString, ''), @GrainIdN0, @GrainIdN1)
        and version = @GrainStateVersion
    returning version$$);

create table reminder (
    service text not null,
    grain text not null,
    name text not null,
    grain_hash integer not null,
    starts_at timestamptz not null,
    period_ms bigint not null,
    version integer not null,
    primary key (service, grain, name)
);

create index reminder_by_hash on reminder (service, grain_hash);

create view orleans_reminder as
select service, grain_hash, grain as "GrainId", name as "ReminderName", starts_at as "StartTime",
    period_ms as "Period", version as "Version"
from reminder;

insert into OrleansQuery (QueryKey, QueryText) values
('UpsertReminderRowKey', $$
    insert into reminder as stored (service, grain, name, grain_hash, starts_at, period_ms, version)
    values (@ServiceId, @GrainId, @ReminderName, @GrainHash, @StartTime, @Period, 1)
    on conflict (service, grain, name)
        do update set starts_at = excluded.starts_at, period_ms = excluded.period_ms, version = stored.version + 1
    returning version as "Version"$$),

('ReadReminderRowKey', $$
    select * from orleans_reminder
    where (service, "GrainId", "ReminderName") = (@ServiceId, @GrainId, @ReminderName)$$),

('ReadReminderRowsKey', $$
    select * from orleans_reminder where service = @ServiceId and "GrainId" = @GrainId$$),

('ReadRangeRows1Key', $$
    select * from orleans_reminder where service = @ServiceId and grain_hash > @BeginHash and grain_hash <= @EndHash$$),

-- The range that wraps around the ring.
('ReadRangeRows2Key', $$
    select * from orleans_reminder
    where service = @ServiceId and (grain_hash > @BeginHash or grain_hash <= @EndHash)$$),

('DeleteReminderRowKey', $$
    with gone as (
        delete from reminder where (service, grain, name, version) = (@ServiceId, @GrainId, @ReminderName, @Version)
        returning 1)
    select exists (select from gone)$$),

('DeleteReminderRowsKey', $$
    delete from reminder where service = @ServiceId$$);

-- Each change of membership raises its cluster's version, in the same statement, and only from the version that was
-- read. That row's lock puts the changes in one order.
create table membership (
    cluster text primary key,
    version integer not null
);

create table silo (
    cluster text not null references membership on delete cascade,
    address text not null,
    port integer not null,
    generation integer not null,
    name text not null,
    host text not null,
    status integer not null,
    gateway_port integer not null,
    suspicions text,
    started_at timestamptz not null,
    alive_at timestamptz not null,
    primary key (cluster, address, port, generation)
);

create view orleans_silo as
select cluster, address as "Address", port as "Port", generation as "Generation", name as "SiloName",
    host as "HostName", status as "Status", gateway_port as "ProxyPort", suspicions as "SuspectTimes",
    started_at as "StartTime", alive_at as "IAmAliveTime"
from silo;

insert into OrleansQuery (QueryKey, QueryText) values
('InsertMembershipVersionKey', $$
    with made as (insert into membership values (@DeploymentId, 0) on conflict do nothing returning 1)
    select exists (select from made)$$),

('InsertMembershipKey', $$
    with raised as (
        update membership set version = version + 1
        where cluster = @DeploymentId and version = @Version and not exists (
            select from silo where (cluster, address, port, generation) = (@DeploymentId, @Address, @Port, @Generation))
        returning cluster),
    joined as (
        insert into silo (cluster, address, port, generation, name, host, status, gateway_port, started_at, alive_at)
        select cluster, @Address, @Port, @Generation, @SiloName, @HostName, @Status, @ProxyPort, @StartTime,
            @IAmAliveTime
        from raised
        returning 1)
    select exists (select from joined)$$),

-- A silo that votes on another writes back the heartbeat that it read, which may be old by then.
('UpdateMembershipKey', $$
    with raised as (
        update membership set version = version + 1
        where cluster = @DeploymentId and version = @Version and exists (
            select from silo where (cluster, address, port, generation) = (@DeploymentId, @Address, @Port, @Generation))
        returning cluster),
    changed as (
        update silo set status = @Status, suspicions = @SuspectTimes, alive_at = greatest(alive_at, @IAmAliveTime)
        from raised
        where (silo.cluster, address, port, generation) = (raised.cluster, @Address, @Port, @Generation)
        returning 1)
    select exists (select from changed)$$),

('UpdateIAmAlivetimeKey', $$
    update silo set alive_at = greatest(alive_at, @IAmAliveTime)
    where (cluster, address, port, generation) = (@DeploymentId, @Address, @Port, @Generation)$$),

-- With no silo to show, both give one row that holds only the version.
('MembershipReadAllKey', $$
    select s.*, m.version as "Version" from membership m left join orleans_silo s using (cluster)
    where m.cluster = @DeploymentId$$),

('MembershipReadRowKey', $$
    select s.*, m.version as "Version" from membership m left join orleans_silo s
        on (s.cluster, "Address", "Port", "Generation") = (m.cluster, @Address, @Port, @Generation)
    where m.cluster = @DeploymentId$$),

('GatewaysQueryKey', $$
    select * from orleans_silo where cluster = @DeploymentId and "Status" = @Status and "ProxyPort" > 0$$),

-- Status 6 is dead.
('CleanupDefunctSiloEntriesKey', $$
    delete from silo where cluster = @DeploymentId and status = 6 and alive_at < @IAmAliveTime$$),

('DeleteMembershipTableEntriesKey', $$
    delete from membership where cluster = @DeploymentId$$);
