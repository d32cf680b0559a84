import type * as Sdk from '@aws-sdk/client-s3';

/** Whether the bucket is versioned, with no rule that is known to expire the old versions of all of `prefix`. */
export async function keepsOldVersions(
  { sdk, client, abortSignal }: { sdk: typeof Sdk; client: Sdk.S3Client; abortSignal: AbortSignal },
  Bucket: string,
  prefix: string,
): Promise<boolean> {
  const { Status } = await client.send(new sdk.GetBucketVersioningCommand({ Bucket }), { abortSignal });
  if (Status !== 'Enabled') return false;
  // This request fails if the bucket has no rules, and also if the credentials may not read them.
  const lifecycle = await client
    .send(new sdk.GetBucketLifecycleConfigurationCommand({ Bucket }), { abortSignal })
    .catch(() => undefined);
  return !lifecycle?.Rules?.some((rule) => expiresOldVersions(rule, prefix));
}

function expiresOldVersions(rule: Sdk.LifecycleRule, prefix: string): boolean {
  const { Prefix = rule.Prefix ?? '', ...otherConditions } = rule.Filter ?? {};
  return (
    rule.Status === 'Enabled' &&
    rule.NoncurrentVersionExpiration !== undefined &&
    // A blob has one version, which a rule that keeps the newest few would keep for ever.
    !rule.NoncurrentVersionExpiration.NewerNoncurrentVersions &&
    prefix.startsWith(Prefix) &&
    Object.values(otherConditions).every((condition) => condition === undefined)
  );
}
