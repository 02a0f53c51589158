create table followed_block (
    number bigint primary key,
    hash text not null,
    fingerprint text not null
);

-- The chain's part of an account as it was before a block, which a reorg of that block restores.
create table undo (
    account text not null,
    block bigint not null,
    state bytea not null,
    primary key (account, block)
);

create index undo_by_block on undo (block);
