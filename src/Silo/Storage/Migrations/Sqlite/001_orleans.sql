-- Orleans' ADO.NET providers read their SQL from OrleansQuery, by these keys, and bind these parameters.

create table OrleansQuery (
    QueryKey text primary key,
    QueryText text not null
);

-- The key makes the second of two racing first writes fail, instead of leaving two rows.
create table grain_state (
    service text not null,
    state_name text not null,
    key_0 integer not null,
    key_1 integer not null,
    key_text text not null,
    payload blob,
    version integer not null,
    primary key (service, state_name, key_text, key_0, key_1)
);

create table reminder (
    service text not null,
    grain text not null,
    name text not null,
    grain_hash integer not null,
    starts_at text not null,
    period_ms integer not null,
    version integer not null,
    primary key (service, grain, name)
);

create index reminder_by_hash on reminder (service, grain_hash);

insert into OrleansQuery (QueryKey, QueryText) values
('ReadFromStorageKey', '
    select payload as PayloadBinary, version as Version from grain_state
    where (service, state_name, key_text, key_0, key_1)
        = (@ServiceId, @GrainTypeString, coalesce(@GrainIdExtensionString, ''''), @GrainIdN0, @GrainIdN1)'),

-- A write that returns no row is a version conflict.
('WriteToStorageKey', '
    insert into grain_state (service, state_name, key_text, key_0, key_1, payload, version)
    values (@ServiceId, @GrainTypeString, coalesce(@GrainIdExtensionString, ''''), @GrainIdN0, @GrainIdN1,
        @PayloadBinary, coalesce(@GrainStateVersion, 0) + 1)
    on conflict do update set payload = excluded.payload, version = excluded.version
        where version = @GrainStateVersion
    returning version as NewGrainStateVersion'),

('ClearStorageKey', '
    update grain_state set payload = null, version = version + 1
    where (service, state_name, key_text, key_0, key_1, version)
        = (@ServiceId, @GrainTypeString, coalesce(@GrainIdExtensionString, ''''), @GrainIdN0, @GrainIdN1,
            @GrainStateVersion)
    returning version'),

('UpsertReminderRowKey', '
    insert into reminder (service, grain, name, grain_hash, starts_at, period_ms, version)
    values (@ServiceId, @GrainId, @ReminderName, @GrainHash, @StartTime, @Period, 1)
    on conflict do update set starts_at = excluded.starts_at, period_ms = excluded.period_ms, version = version + 1
    returning version as Version'),

('ReadReminderRowKey', '
    select * from orleans_reminder where service = @ServiceId and GrainId = @GrainId and ReminderName = @ReminderName'),

('ReadReminderRowsKey', '
    select * from orleans_reminder where service = @ServiceId and GrainId = @GrainId'),

('ReadRangeRows1Key', '
    select * from orleans_reminder where service = @ServiceId and grain_hash > @BeginHash and grain_hash <= @EndHash'),

-- The range that wraps around the ring.
('ReadRangeRows2Key', '
    select * from orleans_reminder where service = @ServiceId and (grain_hash > @BeginHash or grain_hash <= @EndHash)'),

('DeleteReminderRowKey', '
    delete from reminder where (service, grain, name, version) = (@ServiceId, @GrainId, @ReminderName, @Version);
    select changes()'),

('DeleteReminderRowsKey', '
    delete from reminder where service = @ServiceId');

create view orleans_reminder as
select service, grain_hash, grain as GrainId, name as ReminderName, starts_at as StartTime, period_ms as Period,
    version as Version
from reminder;
