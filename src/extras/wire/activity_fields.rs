//! The fields of an `ActivityInfo` in Parcel order, with Android's names.
//!
//! The whole `ApplicationInfo` lies in the middle without a length, so every field must be listed
//! to reach the launch mode. A new API level is a few more rows.

use super::NULL;
use super::shape::Shape::{
    self, All, Array, Bundle, Optional, Parcelable, Recursive, Since, String8, String16, Text,
    Value, Words,
};
use crate::extras::Layout::{self, Api31, Api34, Api35};

pub(super) struct Field {
    pub(super) name: &'static str,
    pub(super) role: Role,
    since: Layout,
}

#[derive(Clone, Copy)]
pub(super) enum Role {
    /// Not interpreted: its shape, and the words that a freshly constructed object writes.
    Kept(Shape, &'static [i32]),
    /// Not interpreted, and usually the package's name.
    PackageAgain,
    SquashMarker,
    Uid,
    TargetSdk,
    ProcessName,
    Enabled,
    Exported,
    Theme,
    LaunchMode,
    DocumentLaunchMode,
    TaskAffinity,
    TargetActivity,
    Flags,
}

pub(super) fn fields_of(layout: Layout) -> impl Iterator<Item = &'static Field> {
    FIELDS.iter().filter(move |field| field.since <= layout)
}

/// `UserHandle.USER_NULL`
const NO_USER: i32 = -10_000;

const LIBRARIES: Shape = Array(&Optional(&Recursive(|| LIBRARY)));

/// `SharedLibraryInfo`
static LIBRARY: Shape = All(&[
    String8,                           // path
    String8,                           // package
    Optional(&Array(&String8)),        // code paths
    String8,                           // name
    Words(3),                          // version, type
    Parcelable,                        // declaring package
    Array(&Value),                     // dependent packages
    LIBRARIES,                         // dependencies
    Words(1),                          // is native
    Since(Api35, &Array(&Parcelable)), // optional dependent packages
]);

const FIELDS: &[Field] = &[
    // PackageItemInfo, after its name and package.
    int("labelRes"),
    kept("nonLocalizedLabel", Text, &[1, NULL]),
    int("icon"),
    int("logo"),
    nullable("metaData", Bundle),
    int("banner"),
    int_of("showUserIcon", &[NO_USER]),
    int("isArchived").since(Api35),
    // ApplicationInfo
    known("applicationInfo", Role::SquashMarker),
    string("applicationInfo.name"),
    known("applicationInfo.packageName", Role::PackageAgain),
    int("applicationInfo.labelRes"),
    kept("applicationInfo.nonLocalizedLabel", Text, &[1, NULL]),
    int("applicationInfo.icon"),
    int("applicationInfo.logo"),
    nullable("applicationInfo.metaData", Bundle),
    int("applicationInfo.banner"),
    int_of("applicationInfo.showUserIcon", &[NO_USER]),
    int("applicationInfo.isArchived").since(Api35),
    known("applicationInfo.taskAffinity", Role::PackageAgain),
    string("applicationInfo.permission"),
    known("applicationInfo.processName", Role::PackageAgain),
    string("applicationInfo.className"),
    int("applicationInfo.theme"),
    int("applicationInfo.flags"),
    int("applicationInfo.privateFlags"),
    int("applicationInfo.privateFlagsExt"),
    int("applicationInfo.requiresSmallestWidthDp"),
    int("applicationInfo.compatibleWidthLimitDp"),
    int("applicationInfo.largestWidthLimitDp"),
    kept("applicationInfo.storageUuid", Optional(&Words(4)), &[0]),
    string("applicationInfo.scanSourceDir"),
    string("applicationInfo.scanPublicSourceDir"),
    string("applicationInfo.sourceDir"),
    string("applicationInfo.publicSourceDir"),
    nullable("applicationInfo.splitNames", Array(&String8)),
    nullable("applicationInfo.splitSourceDirs", Array(&String8)),
    nullable("applicationInfo.splitPublicSourceDirs", Array(&String8)),
    nullable(
        "applicationInfo.splitDependencies",
        Array(&All(&[Words(1), Value])),
    ),
    string("applicationInfo.nativeLibraryDir"),
    string("applicationInfo.secondaryNativeLibraryDir"),
    string("applicationInfo.nativeLibraryRootDir"),
    int("applicationInfo.nativeLibraryRootRequiresIsa"),
    string("applicationInfo.primaryCpuAbi"),
    string("applicationInfo.secondaryCpuAbi"),
    nullable("applicationInfo.resourceDirs", Array(&String8)),
    nullable("applicationInfo.overlayPaths", Array(&String8)),
    string("applicationInfo.seInfo"),
    string("applicationInfo.seInfoUser"),
    nullable("applicationInfo.sharedLibraryFiles", Array(&String8)),
    nullable("applicationInfo.sharedLibraryInfos", LIBRARIES),
    nullable("applicationInfo.optionalSharedLibraryInfos", LIBRARIES).since(Api35),
    string("applicationInfo.dataDir"),
    string("applicationInfo.deviceProtectedDataDir"),
    string("applicationInfo.credentialProtectedDataDir"),
    known("applicationInfo.uid", Role::Uid),
    int("applicationInfo.minSdkVersion"),
    known("applicationInfo.targetSdkVersion", Role::TargetSdk),
    kept("applicationInfo.longVersionCode", Words(2), &[0, 0]),
    int_of("applicationInfo.enabled", &[1]),
    int("applicationInfo.enabledSetting"),
    int_of("applicationInfo.installLocation", &[-1]),
    string("applicationInfo.manageSpaceActivityName"),
    string("applicationInfo.backupAgentName"),
    int("applicationInfo.descriptionRes"),
    int("applicationInfo.uiOptions"),
    int("applicationInfo.fullBackupContent"),
    int("applicationInfo.dataExtractionRulesRes"),
    int("applicationInfo.crossProfile"),
    int("applicationInfo.networkSecurityConfigRes"),
    int_of("applicationInfo.category", &[-1]),
    int("applicationInfo.targetSandboxVersion"),
    string("applicationInfo.classLoaderName"),
    nullable("applicationInfo.splitClassLoaderNames", Array(&String8)),
    int("applicationInfo.compileSdkVersion"),
    string("applicationInfo.compileSdkVersionCodename"),
    string("applicationInfo.appComponentFactory"),
    int("applicationInfo.iconRes"),
    int("applicationInfo.roundIconRes"),
    int_of("applicationInfo.hiddenApiPolicy", &[-1]),
    int("applicationInfo.hiddenUntilInstalled"),
    string("applicationInfo.zygotePreloadName"),
    int_of("applicationInfo.gwpAsanMode", &[-1]),
    int_of("applicationInfo.memtagMode", &[-1]),
    int_of("applicationInfo.nativeHeapZeroInitialized", &[-1]),
    int_of("applicationInfo.requestRawExternalStorageAccess", &[1]),
    kept("applicationInfo.createTimestamp", Words(2), &[0, 0]).since(Api34),
    kept(
        "applicationInfo.appClassNamesByProcess",
        Array(&All(&[String16, String16])),
        &[0],
    )
    .since(Api34),
    int("applicationInfo.localeConfigRes").since(Api34),
    int_of("applicationInfo.allowCrossUidActivitySwitchFromBelow", &[1]).since(Api35),
    nullable(
        "applicationInfo.knownActivityEmbeddingCerts",
        Array(&String16),
    )
    .since(Api34),
    // ComponentInfo
    known("processName", Role::ProcessName),
    string("splitName"),
    nullable("attributionTags", Array(&String8)),
    int("descriptionRes"),
    known("enabled", Role::Enabled),
    known("exported", Role::Exported),
    int("directBootAware"),
    // ActivityInfo
    known("theme", Role::Theme),
    known("launchMode", Role::LaunchMode),
    known("documentLaunchMode", Role::DocumentLaunchMode),
    string("permission"),
    known("taskAffinity", Role::TaskAffinity),
    known("targetActivity", Role::TargetActivity),
    string("launchToken"),
    known("flags", Role::Flags),
    int("privateFlags"),
    int_of("screenOrientation", &[-1]),
    int("configChanges"),
    int("softInputMode"),
    int("uiOptions"),
    string("parentActivityName"),
    int("persistableMode"),
    int("maxRecents"),
    int("lockTaskLaunchMode"),
    kept("windowLayout", Optional(&All(&[Words(7), String8])), &[0]),
    int_of("resizeMode", &[2]),
    string("requestedVrComponent"),
    int_of("rotationAnimation", &[-1]),
    int("colorMode"),
    int("maxAspectRatio"),
    int("minAspectRatio"),
    int("supportsSizeChanges"),
    nullable("knownActivityEmbeddingCerts", Array(&String16)).since(Api34),
    string("requiredDisplayCategory").since(Api34),
    int("requireContentUriPermissionFromCaller").since(Api35),
];

impl Field {
    const fn since(self, since: Layout) -> Self {
        Self { since, ..self }
    }
}

const fn known(name: &'static str, role: Role) -> Field {
    Field {
        name,
        role,
        since: Api31,
    }
}

const fn kept(name: &'static str, shape: Shape, fresh: &'static [i32]) -> Field {
    known(name, Role::Kept(shape, fresh))
}

const fn nullable(name: &'static str, shape: Shape) -> Field {
    kept(name, shape, &[NULL])
}

const fn string(name: &'static str) -> Field {
    nullable(name, String8)
}

const fn int(name: &'static str) -> Field {
    int_of(name, &[0])
}

const fn int_of(name: &'static str, fresh: &'static [i32; 1]) -> Field {
    kept(name, Words(1), fresh)
}
